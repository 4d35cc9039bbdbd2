namespace Plume.Discrete;

/// <summary>Looks ahead in the data for what a step could pass over: jumps, kinks and peaks in time.</summary>
internal sealed class DataSchedule
{
    /// <summary>Times that differ by less of their size are the same.</summary>
    private const double Instant = 1e-12;

    /// <summary>What moves through space is watched at so many points along each axis: a judgement.</summary>
    private const int PointsPerAxis = 5;

    /// <summary>A limit on the approach to a jump, where loose bounds stop short of it.</summary>
    private const int MaxApproaches = 100;

    private readonly MemberParameters members;
    private readonly EnclosureProgram everywhere, moving;
    private readonly double[] uniform, low, high;
    private readonly int memberCount;

    public DataSchedule(Problem problem, MemberParameters members)
    {
        this.members = members;
        Expression[] data =
            [.. problem.Data().Select(datum => datum.Value).Where(value => value.DependsOn(Symbols.Time))];
        string[] symbols = [.. Symbols.Axes, Symbols.Temperature, .. members.Names];
        List<Expression> timed = [], mixed = [];
        Array.ForEach(data, datum => Separate(datum, timed, mixed));
        everywhere = new(timed, symbols, [Symbols.Time]);
        moving = new(mixed, symbols, [Symbols.Time]);
        uniform = new double[members.Names.Count];
        (low, high) = mixed.Count > 0 ? CellOrder.Bounds(problem.Mesh) : ([], []);
        memberCount = data.Any(datum => members.Varied.Any(datum.DependsOn)) ? members.Count : 1;
    }

    /// <summary>Whether the data stay as they are from this time on.</summary>
    public bool AreConstantAfter(double time)
    {
        for (int member = 0; member < memberCount; member++)
        {
            Evaluate(everywhere, member, After(time), double.MaxValue);
            if (!everywhere.AreConstant)
                return false;
        }
        return true;
    }

    /// <summary>Whether they may still jump or kink.</summary>
    public bool SwitchAfter(double time) => (RoughnessIn(After(time), 1e100) & ~Roughness.Peak) != 0;

    public bool JumpAt(double time) => time > 0 && (RoughnessIn(time, After(time)) & Roughness.Jump) != 0;

    /// <summary>The last time up to a limit that one step from this time can reach. It allocates nothing.</summary>
    public double SmoothUntil(double time, double limit)
    {
        double from = Math.Max(After(time), Instant * limit);
        for (int approach = 0; approach < MaxApproaches && RoughnessIn(from, limit) != Roughness.None; approach++)
        {
            double smooth = from, rough = limit;
            while (rough - smooth > Instant / 8 * rough)
            {
                double middle = (smooth + rough) / 2;
                (smooth, rough) = RoughnessIn(from, middle) == Roughness.None ? (middle, rough) : (smooth, middle);
            }

            // What is rough in every instant cannot be followed.
            if (approach == 0 && smooth < After(from))
                break;
            if (RoughnessIn(smooth, After(smooth)) != Roughness.None
                || (RoughnessIn(from, rough) & Roughness.Peak) != 0)
            {
                return smooth;
            }

            from = smooth;
        }
        return limit;
    }

    private static double After(double time) => time * (1 + Instant);

    /// <summary>
    /// Lists the largest parts that depend on t alone, and the rough ones that also depend on the place.
    /// </summary>
    private static void Separate(Expression datum, List<Expression> timed, List<Expression> mixed)
    {
        (bool Timed, bool Local) root = datum.Fold<(bool Timed, bool Local)>((node, operands) =>
        {
            bool isTimed = node.Name == Symbols.Time || operands.Any(operand => operand.Timed);
            bool isLocal = node.Name == Symbols.Temperature || Symbols.Axes.Contains(node.Name)
                || operands.Any(operand => operand.Local);
            for (int i = 0; i < operands.Length && isLocal; i++)
                timed.AddRange(operands[i] is (true, false) ? [node.Operands[i]] : []);
            if (isTimed && isLocal && EnclosureProgram.MayBeRough(node, operands[^1].Timed))
                mixed.Add(node);
            return (isTimed, isLocal);
        });
        timed.AddRange(root.Local ? [] : [datum]);
    }

    private Roughness RoughnessIn(double from, double to)
    {
        Roughness roughness = Roughness.None;
        int points = moving.CanBeRough ? (int)Math.Pow(PointsPerAxis, low.Length) : 0;
        for (int member = 0; member < memberCount; member++)
        {
            roughness |= everywhere.CanBeRough ? Evaluate(everywhere, member, from, to) : Roughness.None;
            for (int point = 0; point < points; point++)
            {
                for (int axis = 0, rest = point; axis < low.Length; axis++, rest /= PointsPerAxis)
                {
                    double place = double.Lerp(low[axis], high[axis], rest % PointsPerAxis / (PointsPerAxis - 1.0));
                    moving.Symbols[axis] = new(place, place);
                }
                roughness |= Evaluate(moving, member, from, to);
            }
        }
        return roughness;
    }

    private Roughness Evaluate(EnclosureProgram program, int member, double from, double to)
    {
        members.Values(member, from, uniform);
        Span<Enclosure> symbols = program.Symbols[^uniform.Length..];
        for (int i = 0; i < uniform.Length; i++)
            symbols[i] = new(uniform[i], i == 0 ? to : uniform[i]);
        return program.Evaluate();
    }
}
