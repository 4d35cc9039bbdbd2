using System.Runtime.CompilerServices;

namespace Plume.Solvers;

/// <summary>
/// One step x += M⁻¹ (b − A x), where M is a diagonal plus the springs of some lines. It is solved exactly, so the step
/// also damps errors that are smooth across thin cells and rough along them.
/// </summary>
/// <param name="nodeRows">Those of one component. A block holds its components in turn, and each has the lines.</param>
internal sealed unsafe class LineJacobi(Lines lines, int nodeRows, int components, BlockMath math, Team team, Arena arena)
{
    /// <summary>For each place on the lines, and then each component.</summary>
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
            (int place, int component) = Math.DivRem(i, components);
            ref double own = ref inverse[component * nodeRows + lines.Nodes[place]];
            double before = factor * lines.Links[place], after = factor * lines.Links[place + 1];
            double eliminated = place == 0 ? 0 : before * pivots[i - components];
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
        /// <summary>Thomas's algorithm. Each component and member is a recurrence of its own, and they overlap.</summary>
        [MethodImpl(Simd.Hot)]
        public void Run(int worker)
        {
            (int first, int end) = workers.Range(lines.Nodes.Length, worker);
            first = LineAt(first);
            end = LineAt(end);
            nint width = x.Width, stride = nodeRows * width;
            double* right = b.Pointer, solution = x.Pointer, carried = work.Pointer;
            double factor = owner.linkFactor;
            for (int place = first; place < end; place++)
            {
                double link = factor * lines.Links[place];
                nint row = lines.Nodes[place] * width, before = link == 0 ? row : lines.Nodes[place - 1] * width;
                double* pivot = owner.inversePivots.Pointer + (nint)place * components;
                for (nint start = 0; start < components * stride; start += stride, pivot++)
                {
                    for (nint i = start; i < start + width; i++)
                    {
                        double residual = fromZero ? right[row + i] : right[row + i] - carried[row + i];
                        carried[row + i] = *pivot * (link == 0 ? residual : residual + link * carried[before + i]);
                    }
                }
            }

            for (int place = end - 1; place >= first; place--)
            {
                double link = factor * lines.Links[place + 1];
                nint row = lines.Nodes[place] * width, after = link == 0 ? row : lines.Nodes[place + 1] * width;
                double* pivot = owner.inversePivots.Pointer + (nint)place * components;
                for (nint start = 0; start < components * stride; start += stride, pivot++)
                {
                    for (nint i = start; i < start + width; i++)
                        solution[row + i] += length * (carried[row + i] += link * *pivot * carried[after + i]);
                }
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
