using Plume.Assembly.Spaces;
using Plume.Kernels;
using Plume.Simulation.Setup;

namespace Plume.Simulation.Systems;

/// <summary>The sizes that errors in each field are measured against. None is zero.</summary>
/// <param name="VelocityNoise">A speed at which round-off in the balance of buoyancy and pressure starts to show.</param>
internal readonly record struct FieldScales(double Velocity, double Pressure, double Temperature, double VelocityNoise)
{
    /// <summary>From the nodal values of one member's state.</summary>
    public static FieldScales Of(Model model, Block state, double rayleigh)
    {
        (double Rms, double Deviation) Measure(Part part, int count)
        {
            Block field = model.Spaces.Slice(state, part);
            Span<PerMember> sums = stackalloc PerMember[2];
            model.Math.Dots(field, [field, default], default, sums);
            double squares = sums[0][0] / count, mean = sums[1][0] / count;
            return (Math.Sqrt(squares), Math.Sqrt(Math.Max(squares - mean * mean, 0)));
        }

        (double level, double spread) = Measure(Part.Heat, model.Spaces.Temperature.Count);
        double noise = 1e-8 * rayleigh * level * model.Length * model.Length;
        double velocity = OrOne(Math.Max(Measure(Part.Velocity, model.Spaces.Velocity.Count).Rms, noise));
        double pressure = Measure(Part.Pressure, model.Spaces.Pressure.Count).Deviation
            + model.ViscousScale * (velocity / model.Length + 0.1 * rayleigh * spread * model.Length);
        return new(velocity, pressure, OrOne(Math.Max(spread, 1e-4 * level)), noise);
    }

    public bool IsNear(FieldScales other) =>
        Near(Velocity, other.Velocity) && Near(Pressure, other.Pressure) && Near(Temperature, other.Temperature);

    public static bool Near(double a, double b) => a <= 1.25 * b && b <= 1.25 * a;

    /// <summary>A field that is nothing but the factorisation's dust has no size of its own.</summary>
    private static double OrOne(double scale) => scale < 1e-20 ? 1 : scale;
}
