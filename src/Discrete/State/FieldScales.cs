namespace Plume.Discrete;

/// <summary>The sizes that errors in each field are measured against. None is zero.</summary>
/// <param name="VelocityNoise">
/// A speed at which round-off in the balance of buoyancy and pressure starts to show.
/// </param>
internal readonly record struct FieldScales(double Velocity, double Pressure, double Temperature, double VelocityNoise)
{
    /// <summary><see cref="VelocityNoise"/> over the speed that the whole buoyancy could drive.</summary>
    public const double NoiseFloor = 1e-8;

    /// <summary>From the nodal values of one member's state, in a fluid of this size and viscosity.</summary>
    public static FieldScales Of(
        Block state, StateLayout layout, BlockMath math, double length, double viscosity, double rayleigh)
    {
        (double Rms, double Deviation) Measure(Part part)
        {
            Block field = layout.Slice(state, part);
            Span<PerMember> sums = stackalloc PerMember[2];
            math.Dots(field, [field, default], default, sums);
            int nodes = Math.Max(layout.NodesOf(part), 1);
            double squares = sums[0][0] / nodes, mean = sums[1][0] / nodes;
            return (Math.Sqrt(squares), Math.Sqrt(Math.Max(squares - mean * mean, 0)));
        }
        // The factors are judgements. They keep a fluid at rest, or of one temperature, from being solved to its noise.
        (double level, double spread) = Measure(Part.Heat);
        double noise = NoiseFloor * rayleigh * level * length * length;
        double velocity = OrOne(Math.Max(Measure(Part.Velocity).Rms, noise));
        double pressure =
            Measure(Part.Pressure).Deviation + viscosity * (velocity / length + 0.1 * rayleigh * spread * length);
        return new(velocity, pressure, OrOne(Math.Max(spread, 1e-4 * level)), noise);
    }

    public bool IsNear(FieldScales other) =>
        Near(Velocity, other.Velocity) && Near(Pressure, other.Pressure) && Near(Temperature, other.Temperature);

    /// <summary>A norm need only be right to a fraction of a digit.</summary>
    public static bool Near(double a, double b) => a <= 1.25 * b && b <= 1.25 * a;

    /// <summary>A field that is nothing but a solver's round-off has no size of its own.</summary>
    private static double OrOne(double scale) => scale < 1e-20 ? 1 : scale;
}
