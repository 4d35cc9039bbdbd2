using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>
/// One step x += M⁻¹ (b − A x), where M is a diagonal plus the springs of some lines. It is solved exactly, so the step
/// also damps errors that are smooth across thin cells and rough along them.
/// </summary>
/// <param name="nodeRows">Those of one component. A block holds its components in turn, and each has the lines.</param>
internal sealed unsafe class LineJacobi(
    Lines lines, int nodeRows, int components, BlockMath math, Team team, Arena arena)
{
    /// <summary>For each component, and then each place on the lines.</summary>
    private readonly Buffer<double> inversePivots = arena.Allocate<double>((long)lines.Nodes.Length * components);

    private double linkFactor;

    /// <summary>The inverse of M's diagonal part, or 0 in a row that is held. Set it before factorising.</summary>
    public Block InverseDiagonal { get; } = arena.Block(nodeRows * components);

    /// <param name="factor">On the springs.</param>
    public void Factorize(double factor)
    {
        linkFactor = factor;
        Span<double> inverse = InverseDiagonal.Span, pivots = inversePivots.Span;
        for (int i = 0; i < pivots.Length; i++)
        {
            (int component, int place) = Math.DivRem(i, lines.Nodes.Length);
            ref double own = ref inverse[component * nodeRows + lines.Nodes[place]];
            double before = factor * lines.Links[place], after = factor * lines.Links[place + 1];
            double eliminated = place == 0 ? 0 : before * pivots[i - 1];
            pivots[i] = own == 0 ? 0 : 1 / (1 / own + before * (1 - eliminated) + after);
            own = 0;
        }
    }

    /// <param name="work">Holds A x, and is overwritten. From zero it is only work space.</param>
    /// <param name="length">A factor on the step.</param>
    public void Step(Block b, Block x, Block work, bool fromZero, double length = 1)
    {
        work.Require(x.Rows, x.Width);
        math.Relax(x, fromZero ? default : x, length, InverseDiagonal, b, fromZero ? default : work);
        if (lines.Nodes.Length == 0)
            return;
        Team workers = BlockMath.TeamFor(4 * inversePivots.Length * x.Width, team);
        Sweeps sweeps = new(this, lines, nodeRows, components, workers, b, x, work, fromZero, length);
        workers.Run(ref sweeps);
    }

    private readonly struct Sweeps(
        LineJacobi owner, Lines lines, int nodeRows, int components, Team workers, Block b, Block x, Block work,
        bool fromZero, double length) : ITeamJob
    {
        public void Run(int worker)
        {
            (int first, int end) = workers.Range(lines.Nodes.Length, worker);
            first = LineAt(first);
            end = LineAt(end);
            for (int component = 0; component < components; component++)
            {
                for (int member = 0; member < x.Width; member++)
                    Solve(first, end, (nint)component * nodeRows * x.Width + member, component * lines.Nodes.Length);
            }
        }

        /// <summary>Thomas's algorithm. A link of zero parts one line from the next.</summary>
        [MethodImpl(Simd.Hot)]
        private void Solve(int first, int end, nint offset, int firstPivot)
        {
            ReadOnlySpan<int> nodes = lines.Nodes;
            ReadOnlySpan<double> links = lines.Links, pivots = owner.inversePivots.Slice(firstPivot, nodes.Length);
            double* right = b.Pointer + offset, solution = x.Pointer + offset, carried = work.Pointer + offset;
            double factor = owner.linkFactor, step = length, last = 0;
            nint width = x.Width;
            for (int place = first; place < end; place++)
            {
                nint row = nodes[place] * width;
                double residual = fromZero ? right[row] : right[row] - carried[row];
                carried[row] = last =
                    double.MultiplyAddEstimate(factor * links[place] * pivots[place], last, pivots[place] * residual);
            }

            for (int place = end - 1; place >= first; place--)
            {
                nint row = nodes[place] * width;
                last = double.MultiplyAddEstimate(factor * links[place + 1] * pivots[place], last, carried[row]);
                solution[row] += step * last;
            }
        }

        /// <summary>The start of the first line from a place on.</summary>
        private int LineAt(int place)
        {
            int found = Array.BinarySearch(lines.Starts, place);
            return lines.Starts[found < 0 ? ~found : found];
        }
    }
}
