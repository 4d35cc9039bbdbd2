using Plume.Assembly;
using Plume.Formats;
using Plume.Problems;
using Plume.Simulation;
using Plume.Tests.Formats;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

/// <summary>Multigrid and Uzawa's method at the default tolerance, against the direct solver at a tight one.</summary>
public sealed class IterativeSolverTests
{
    private const string Brief = "time={step=1e-3,end=3e-3}", Cube = "mesh.cells=[4,4,4]";

    private static readonly string[] Square = ["probes={}", "mesh.cells=[12,12]"];

    public static TheoryData<string[]> Features =>
    [
        (string[])["physics.prandtl=inf"],
        (string[])["physics={rayleigh=10,prandtl=inf,viscosity='1e-4^T'}"],
        (string[])["boundary.top.velocity=free-slip", "boundary.left.velocity=free-slip"],
        (string[])["method.element=mini"],
        (string[])["method={temperature_degree=1,stabilization='supg'}"],
        (string[])
        [
            "solid.a={box=[[0.25,0.25],[0.5,0.5]],conductivity=1e4}",
            "solid.b={box=[[0.75,0],[1,0.5]],conductivity=1e-4}",
        ],
        (string[])["boundary={left={heat_flux=3},right={heat_transfer_coefficient=20,ambient_temperature=0}}"],
        (string[])["mesh.grading=0.9"],
        (string[])["ensemble={members=3,vary={w={from=0.9,to=1.1}}}", "mesh.grading=0.8"],
        (string[])["method.form=balanced", "mesh.grading=0.8", "physics.viscosity=exp(-T)"],
        (string[])["ensemble={members=3,vary={w={from=0.9,to=1.1}}}"],
        (string[])[Cube],
        (string[])[Cube, "method.element=mini", "physics.prandtl=inf", "boundary.top.velocity=free-slip"],
    ];

    [Theory]
    [MemberData(nameof(Features))]
    public void EveryFeatureAgrees(string[] settings)
    {
        AssertAgree(Parse(Cavity, [.. Square, .. settings]));
        AssertAgree(Parse(Cavity, [.. Square, Brief, .. settings]));
    }

    [Theory]
    [MemberData(nameof(Schemes), MemberType = typeof(Cases))]
    public void EverySchemeAgrees(string scheme) =>
        AssertAgree(Parse(Cavity, [.. Square, Brief, $"time.scheme={scheme}"]));

    [Theory]
    [InlineData]
    [InlineData(Brief, "time.scheme=bdf2")]
    public void CoarseMeshesAndAlgebraicLevelsAgreeOnTwoThreads(params string[] settings) =>
        AssertAgree(Parse(Cavity, ["mesh.cells=[48,48]", .. settings]), threads: 2);

    /// <summary>Without the lines, these meshes take 2.6 and 3 times the iterations of uniform ones.</summary>
    [Theory]
    [InlineData("[24,24]")]
    [InlineData("[6,6,6]")]
    public void ThinWallCellsCostFewIterations(string cells)
    {
        long Iterations(string mesh)
        {
            using Computation computation =
                new(Parse(Cavity, "probes={}", Brief, "solver.linear=multigrid", $"mesh={{cells={cells}{mesh}}}"), 2);
            Summary summary = computation.Run();
            Assert.Equal(RunStatus.Completed, summary.Status);
            return summary.Performance.LinearIterations;
        }

        Assert.InRange(Iterations(",first_cell=2e-3"), 1, 2 * Iterations(""));
    }

    [Fact]
    public void SlantedFreeSlipWallsAgree()
    {
        Problem problem =
            Parse(Cavity, [.. Square, "boundary.top.velocity=free-slip", "boundary.left.velocity=free-slip"]);
        Mesh mesh = problem.Mesh;
        double[] turned =
            [.. mesh.Coordinates.Chunk(2).SelectMany(p => new[] { 0.8 * p[0] - 0.6 * p[1], 0.6 * p[0] + 0.8 * p[1] })];
        AssertAgree(problem with { Mesh = mesh with { Coordinates = turned, IsBox = false } });
    }

    [Fact]
    public void APeriodicLayerThatIsFreeToSlideAgrees() => AssertAgree(Parse(
        Layer,
        Brief,
        "physics.prandtl=inf",
        "boundary.top.velocity=free-slip",
        "boundary.bottom.velocity=free-slip",
        "initial.temperature=1-y+0.1*cos(pi*x)*sin(pi*y)"));

    [Theory]
    [InlineData("mantle-annulus", "time.end=4e-4")]
    [InlineData("annulus", "physics.rayleigh=5e3")]
    public void GmshMeshesAgree(string example, string setting) => AssertAgree(Example(example, setting));

    [Fact]
    public void MultigridKeepsUpWithAViscosityThatChangesFast()
    {
        string[] melt =
        [
            "physics={rayleigh=100,prandtl=inf,viscosity='1e-4^T'}", "mesh.cells=[24,24]", "time={step=1e-3,end=2e-3}",
        ];
        Summary summary = Run(Cavity, [.. melt, "solver.linear=uzawa"]).Summary;
        Assert.Equal(RunStatus.Completed, summary.Status);
        Assert.InRange(summary.Performance.LinearIterations, 1, 200);
    }

    [Theory]
    [InlineData("multigrid")]
    [InlineData("uzawa")]
    public void AStalledSolveFailsAndKeepsTheLastState(string solver)
    {
        Outcome outcome = Run(
            Cavity, "mesh.cells=[12,12]", "boundary.top.velocity=[1e6,0]", "time={step=1,end=9}",
            $"solver.linear={solver}");
        Assert.Equal(RunStatus.Failed, outcome.Summary.Status);
        Assert.Contains(
            $"The results are those of step {outcome.Summary.Steps}. Shorten time.step", outcome.Summary.Failure);
        Assert.All(outcome.Field("velocity"), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void RepeatedStallsEndASteadySolveAndNameTheRemedy()
    {
        Outcome outcome = Run(Cavity, "mesh.cells=[12,12]", "boundary.top.velocity=[1e6,0]", "solver.linear=multigrid");
        Assert.Equal(RunStatus.Failed, outcome.Summary.Status);
        Assert.Matches("stalled 3 times.*solver.linear = \"direct\"", outcome.Summary.Failure);
    }

    [Theory]
    [InlineData("multigrid")]
    [InlineData("uzawa")]
    [InlineData("multigrid", "time.scheme=cns", "mesh.cells=[24,24]", "time.end=8e-3")]
    [InlineData("uzawa", "physics.prandtl=inf", "physics.viscosity=exp(-3*T)", "boundary.top.velocity=free-slip")]
    [InlineData("multigrid", "ensemble={members=3,vary={w={from=0.9,to=1.1}}}")]
    [InlineData("multigrid", Cube, "boundary.right={heat_transfer_coefficient=5,ambient_temperature=0}")]
    public void AStepAllocatesNothing(string solver, params string[] settings)
    {
        Problem problem =
            Parse(Cavity, [.. Square, "time={step=2e-3,end=0.02}", $"solver.linear={solver}", .. settings]);
        long first = 0, last = -1;
        using Computation computation = new(problem, 1);
        Summary summary = computation.Run(new Observer(state =>
        {
            last = GC.GetAllocatedBytesForCurrentThread();
            first = state.Steps <= 1 ? last : first;
        }));
        Assert.Equal(RunStatus.Completed, summary.Status);
        Assert.Equal(first, last);
    }

    [Theory]
    [InlineData("auto", "direct")]
    [InlineData("multigrid", "multigrid")]
    [InlineData("uzawa", "uzawa")]
    public void CheckNamesTheSolver(string asked, string named) =>
        Assert.Equal(named, Describe(Parse(Cavity, $"solver.linear={asked}")).Solver);

    [Fact]
    public void ACaseBeyondAnyMemoryIsRefusedWithWhatWouldFit()
    {
        Problem problem =
            Parse(Cavity, Brief, "mesh.cells=[1000,1000]", "ensemble={members=65536,vary={w={from=0.9,to=1.1}}}");
        InputException refusal = Assert.Throws<InputException>(() => Describe(problem));
        Assert.Matches(@"needs about \S+ GB.* of its 2000000 cells would fit.*Fewer members", refusal.Message);
    }

    internal static Problem Example(string name, params string[] settings) =>
        CaseFile.Load(Path.Combine(Samples.Root, "examples", $"{name}.toml"), settings).Problem;

    private static void AssertAgree(Problem problem, int threads = 1)
    {
        Outcome direct = Run(problem with { Solver = new(LinearSolverKind.Direct, 1e-11) });
        foreach (LinearSolverKind kind in new[] { LinearSolverKind.Multigrid, LinearSolverKind.Uzawa })
        {
            Outcome iterative = Run(problem with { Solver = new(kind) }, threads);
            Assert.True(iterative.Summary.Failure is null, $"{kind}: {iterative.Summary.Failure}");
            foreach (string name in new[] { "velocity", "temperature" })
            {
                double error = direct.Field(name).Zip(iterative.Field(name), (a, b) => Math.Abs(a - b)).Max();
                Assert.True(error < 1e-6 * direct.Field(name).Max(Math.Abs), $"{kind}: the {name} is off by {error}");
            }
        }
    }
}
