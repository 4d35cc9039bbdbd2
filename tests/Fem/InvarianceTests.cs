using Plume.Problems;
using Plume.Tests.Kernels;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

/// <summary>What must not change an answer, on seeded random cases; and what the balanced form must keep.</summary>
public sealed class InvarianceTests
{
    private const double Close = 1e-6;

    public static TheoryData<int, string, string> Kinds => new()
    {
        { 2, "element='taylor-hood'", "" },
        { 2, "element='mini'", "bdf2-linear" },
        { 2, "temperature_degree=1", "bdf2" },
        { 2, "stabilization='supg'", "cnsle" },
        { 3, "element='taylor-hood'", "bdf1-linear" },
        { 3, "element='mini'", "" },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheZeroAndTheUnitOfTemperatureChangeNothing(int dimension, string method, string scheme)
    {
        Random random = new(dimension);
        double zero = 300 * random.Signed(), unit = Math.Pow(10, 2 * random.Signed());
        Outcome other = Run(Draw(dimension, method, scheme, $"parameters={{zero={zero},unit={unit}}}"));
        double[] found = [other.Figures[0] / unit, other.Figures[1], (other.Figures[2] - zero) / unit];
        Assert.InRange(Distance(Run(Draw(dimension, method, scheme)).Figures, found), 0, Close);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ATurnAndAMoveChangeNothing(int dimension, string method, string scheme)
    {
        Random random = new(dimension);
        double[] shift = [.. random.Vector(dimension).Select(part => 1000 * part)], angles = random.Vector(dimension);
        double[] Turn(double[] vector)
        {
            double[] turned = [.. vector];
            for (int i = 0; i < dimension - 1; i++)
            {
                (double sine, double cosine) = double.SinCosPi(angles[i]);
                double first = cosine * turned[i] - sine * turned[i + 1];
                turned[i + 1] = sine * turned[i] + cosine * turned[i + 1];
                turned[i] = first;
            }
            return turned;
        }

        double[] Move(double[] point) => [.. Turn(point).Zip(shift, (a, b) => a + b)];
        Problem problem = Draw(dimension, method, scheme);
        Expression[] gravity = [.. Turn([.. problem.Up().Select(up => -up.Value!.Value)]).Select(Expression.Constant)];
        Problem moved = problem.Moved(Move) with
        {
            Physics = problem.Physics with { Gravity = gravity },
            Probes = [new("a", Move(problem.Probes[0].Point))],
        };
        Assert.InRange(Distance(Run(problem).Figures, Run(moved).Figures), 0, Close);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ARenumberedMeshChangesNothing(int dimension, string method, string scheme)
    {
        Problem problem = Draw(dimension, method, scheme);
        Assert.InRange(Distance(Run(problem).Figures, Run(problem.Renumbered(new(dimension))).Figures), 0, Close);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ACaseInSiIsItsDimensionlessTwin(int seed)
    {
        Random random = new(seed);
        double Around(double value) => value * Math.Pow(10, random.Signed());
        double length = Around(0.1), density = Around(100), conductivity = Around(0.3), heat = Around(2000);
        double difference = Around(5), diffusivity = conductivity / (density * heat);
        double expansion = 1e4 * 0.71 * diffusivity * diffusivity / (9.80665 * difference * Math.Pow(length, 3));
        Outcome si = Run(
            Cavity, "physics={}", $"mesh.size=[{length},{length}]", $"probes.a=[{0.2 * length},{0.7 * length}]",
            $"fluid={{density={density},viscosity={0.71 * diffusivity * density},conductivity={conductivity}}}",
            $"fluid.specific_heat={heat}", $"fluid.expansion={expansion}", "fluid.temperature_unit=K",
            $"parameters.w={300 + difference}", "boundary.right.temperature=300");
        double[] found =
        [
            si.Figures[0] / (conductivity * difference), si.Figures[1] * length / diffusivity,
            (si.Figures[2] - 300) / difference,
        ];
        Assert.InRange(Distance(Run(Cavity).Figures, found), 0, Close);
    }

    [Theory]
    [InlineData("time.scheme=bdf1-linear")]
    [InlineData("time.scheme=bdf2-linear", "method.element=mini")]
    [InlineData("time.scheme=bdf2", "method.stabilization=supg")]
    [InlineData("time.scheme=cnsle")]
    [InlineData("time.scheme=cns", "method.temperature_degree=1")]
    [InlineData("time.control=error", "time.tolerance=1e-3", "physics.prandtl=inf")]
    [InlineData("ensemble={members=3,vary={w={from=0.5,to=1.5}}}")]
    public void AClosedTankKeepsItsHeatOverTheWholeRun(params string[] settings)
    {
        // The start has a divergence, and crosses the walls.
        Outcome outcome = Run(
            Cavity,
            [
                "physics.rayleigh=1e5", "boundary={left={heat_flux='3*w'}}", "time={step=1e-3,end=0.05}",
                "initial={temperature='20+x*y',velocity=['30*y*x','10*w']}", .. settings,
            ]);
        double[] means = outcome.History.Column("temperature_mean");
        Assert.All(
            means.Zip(outcome.History.Column("time")), row => Assert.Equal(3 * row.Second, row.First - means[0], 1e-7));
    }

    [Theory]
    [InlineData("title=steady")]
    [InlineData("time={end=300}")]
    [InlineData("method.element=mini")]
    public void WarmWaterOverColdRests(string setting)
    {
        Outcome outcome = Run(
            """
            fluid.name = "water"
            mesh = { size = [0.1, 0.1], cells = [12, 12], first_cell = 0.001 }
            boundary = { top.temperature = 25, bottom.temperature = 20 }
            """,
            setting);
        AssertNear(1, outcome["boundaries.top.nusselt"], 1e-6);
        Assert.InRange(outcome["velocity_rms"], 0, 1e-9);
        Assert.Empty(outcome.Summary.Warnings);
    }

    /// <summary>The values are Le Quéré's. The shares are what such meshes can give.</summary>
    [Theory]
    [InlineData("1e7", 16, 0.004, 16.523, 0.01)]
    [InlineData("1e7", 20, 0.003, 16.523, 0.005)]
    [InlineData("1e8", 32, 0.003, 30.225, 0.005)]
    public void CoarseGradedMeshesConvergeAtHighRayleighNumbers(
        string rayleigh, int cells, double first, double nusselt, double share)
    {
        Outcome outcome =
            Run(Cavity, $"physics.rayleigh={rayleigh}", $"mesh={{cells=[{cells},{cells}],first_cell={first}}}");
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        AssertNear(nusselt, outcome["boundaries.left.heat_flow"], share);
    }

    private static Problem Draw(int dimension, string method, string scheme, params string[] settings)
    {
        Random random = new(dimension + method.Length);
        string Each(Func<double> draw) => $"[{string.Join(',', Enumerable.Range(0, dimension).Select(_ => draw()))}]";
        return Parse(
            $$"""
            parameters = { zero = 0, unit = 1 }
            physics = { rayleigh = "2e4 / unit", prandtl = {{1 + 0.5 * random.Signed()}}, heat_source = "2 * unit" }
            mesh = { cells = {{Each(() => 7 - dimension)}}, grading = {{Each(() => 0.5 * random.NextDouble())}} }
            method = { {{method}} }
            boundary.left.temperature = "zero + unit"
            boundary.right = { heat_transfer_coefficient = 20, ambient_temperature = "zero" }
            boundary.top.velocity = "free-slip"
            probes.a = {{Each(() => 0.1 + 0.8 * random.NextDouble())}}
            """,
            [.. scheme == "" ? [] : (string[])[$"time={{scheme='{scheme}',step=1e-3,end=0.01}}"], .. settings]);
    }
}
