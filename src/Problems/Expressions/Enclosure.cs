namespace Plume.Problems;

/// <summary>What a few samples of an expression may miss.</summary>
[Flags]
internal enum Roughness { None = 0, Kink = 1, Jump = 2, Peak = 4 }

/// <summary>
/// Bounds on an expression over a box of its symbols, by interval arithmetic, and its roughness there.
/// </summary>
internal readonly record struct Enclosure(double Low, double High, Roughness Roughness = Roughness.None)
{
    /// <summary>
    /// How far the argument of an exponential or a sine may move. Rules of degree 5 then integrate it to about 1e-4.
    /// </summary>
    private const double WidestArgument = 3;

    /// <summary>Beyond this argument a Gaussian, or the flank of a tanh, has fallen to a millionth.</summary>
    private const double Tail = 14;

    /// <summary>The ratio of a divisor's bounds that serves as well.</summary>
    private const double WidestDivisor = 3;

    private static readonly Enclosure Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsConstant => Low == High;

    private double Width => High - Low;

    private bool HoldsZero => Low <= 0 && High >= 0;

    private Enclosure Magnitude => new(HoldsZero ? 0 : Math.Min(Math.Abs(Low), Math.Abs(High)), Math.Max(-Low, High));

    /// <summary>Operands beyond the arity repeat the first.</summary>
    public static Enclosure Apply(Operation operation, Enclosure a, Enclosure b, Enclosure c)
    {
        if (operation == Operation.If && (a.IsConstant || !a.HoldsZero))
            return a.HoldsZero ? c : b;
        if (a.IsConstant && b.IsConstant && c.IsConstant)
            return Between(Operations.Apply(operation, a.Low, b.Low, c.Low));
        if (operation is Operation.Min or Operation.Max && (a.High <= b.Low || b.High <= a.Low))
            return a.High <= b.Low == (operation == Operation.Min) ? a : b;
        Enclosure bounds = Bounds(operation, a, b, c);
        return bounds.IsConstant
            ? bounds
            : bounds with { Roughness = a.Roughness | b.Roughness | c.Roughness | OwnRoughness(operation, a, b) };
    }

    /// <summary>What an operation adds to that of its operands, unless its result is constant.</summary>
    public static Roughness OwnRoughness(Operation operation, Enclosure a, Enclosure b) => operation switch
    {
        Operation.Less or Operation.LessOrEqual or Operation.Floor or Operation.Ceiling or Operation.Sign =>
            Roughness.Jump,
        Operation.Atan2 when a.HoldsZero && b.Low < 0 => Roughness.Jump,
        Operation.Abs when a.Low < 0 && a.High > 0 => Roughness.Kink,
        Operation.Min or Operation.Max when a.High > b.Low && b.High > a.Low => Roughness.Kink,
        Operation.Sin or Operation.Cos or Operation.Tan when a.Width > WidestArgument => Roughness.Peak,
        Operation.Exp when a.High > -Tail && a.Width > WidestArgument + Math.Max(0, -a.High) / 2 => Roughness.Peak,
        Operation.Tanh or Operation.Atan or Operation.Sinh or Operation.Cosh
            when a.Magnitude.Low < Tail / 2 && 2 * a.Width > WidestArgument + a.Magnitude.Low => Roughness.Peak,
        Operation.Divide when b.Magnitude.High > WidestDivisor * b.Magnitude.Low => Roughness.Peak,
        Operation.Power when IsSteepPower(a, b) => Roughness.Peak,
        _ => Roughness.None,
    };

    private static bool IsSteepPower(Enclosure a, Enclosure b)
    {
        if (!b.IsConstant)
        {
            return a.Low > 0
                && OwnRoughness(Operation.Exp, Product(Monotone(Operation.Log, a), b), a) != Roughness.None;
        }

        return b.Low < 0
            ? a.Magnitude.High > WidestDivisor * a.Magnitude.Low
            : b.Low > 2 * WidestArgument && b.Low * a.Width > WidestArgument * Math.Max(a.Magnitude.High, 1)
                && Math.Pow(a.Magnitude.High, b.Low) > Math.Exp(-Tail);
    }

    private static Enclosure Bounds(Operation operation, Enclosure a, Enclosure b, Enclosure c) => operation switch
    {
        Operation.Negate => new(-a.High, -a.Low),
        Operation.Add => Between(a.Low + b.Low, a.High + b.High),
        Operation.Subtract => Between(a.Low - b.High, a.High - b.Low),
        Operation.Multiply => Product(a, b),
        Operation.Divide => Product(a, b.HoldsZero ? Everything : Between(1 / b.Low, 1 / b.High)),
        Operation.Power => Power(a, b),
        Operation.Less => new(a.High < b.Low ? 1 : 0, a.Low < b.High ? 1 : 0),
        Operation.LessOrEqual => new(a.High <= b.Low ? 1 : 0, a.Low <= b.High ? 1 : 0),
        Operation.Equal => new(0, a.High < b.Low || b.High < a.Low ? 0 : 1),
        Operation.NotEqual => new(a.High < b.Low || b.High < a.Low ? 1 : 0, 1),
        Operation.If => Between(b.Low, b.High, c.Low, c.High),
        Operation.Sin => Cosine(a.Low - Math.PI / 2, a.High - Math.PI / 2),
        Operation.Cos => Cosine(a.Low, a.High),
        Operation.Tan => Cosine(a.Low, a.High).HoldsZero ? Everything : Monotone(operation, a),
        Operation.Atan2 => a.HoldsZero && b.Low <= 0 ? new(-Math.PI, Math.PI) : AtCorners(operation, a, b),
        Operation.Abs => a.Magnitude,
        Operation.Cosh => Monotone(operation, a.Magnitude),
        Operation.Min or Operation.Max => AtCorners(operation, a, b),
        Operation.Sqrt or Operation.Log or Operation.Log10 => Monotone(operation, a with { Low = Math.Max(a.Low, 0) }),
        Operation.Asin or Operation.Acos or Operation.Atan or Operation.Sinh or Operation.Tanh or Operation.Exp
            or Operation.Floor or Operation.Ceiling or Operation.Sign => Monotone(operation, a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    private static Enclosure Between(params ReadOnlySpan<double> values)
    {
        double low = values[0], high = low;
        foreach (double value in values)
        {
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }
        return double.IsNaN(low) ? Everything : new(low, high);
    }

    /// <summary>For a function that only rises, or only falls.</summary>
    private static Enclosure Monotone(Operation operation, Enclosure a) =>
        Between(Operations.Apply(operation, a.Low, 0, 0), Operations.Apply(operation, a.High, 0, 0));

    private static Enclosure AtCorners(Operation operation, Enclosure a, Enclosure b) => Between(
        Operations.Apply(operation, a.Low, b.Low, 0), Operations.Apply(operation, a.Low, b.High, 0),
        Operations.Apply(operation, a.High, b.Low, 0), Operations.Apply(operation, a.High, b.High, 0));

    private static Enclosure Product(Enclosure a, Enclosure b) => a is { Low: 0, High: 0 } || b is { Low: 0, High: 0 }
        ? default
        : Between(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High);

    private static Enclosure Power(Enclosure a, Enclosure b) =>
        b.IsConstant && double.IsEvenInteger(b.Low) ? AtCorners(Operation.Power, a.Magnitude, b)
        : b.IsConstant && double.IsOddInteger(b.Low)
            ? b.Low < 0 && a.HoldsZero ? Everything : AtCorners(Operation.Power, a, b)
        : a.Low < 0 && !b.IsConstant ? Everything
        : AtCorners(Operation.Power, a with { Low = Math.Max(a.Low, 0) }, b);

    private static Enclosure Cosine(double from, double to)
    {
        bool Passes(double angle) => !(Math.Ceiling((from - angle) / Math.Tau) > (to - angle) / Math.Tau);
        Enclosure ends = Between(Math.Cos(from), Math.Cos(to));
        return new(Passes(Math.PI) ? -1 : ends.Low, Passes(0) ? 1 : ends.High);
    }
}
