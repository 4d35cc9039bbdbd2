using Plume.Assembly;
using Plume.Discrete;
using Plume.Fem;
using Plume.Kernels;
using Plume.Problems;
using Plume.Simulation;
using Plume.Tests.Fem;
using Plume.Tests.Kernels;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class ContinuationTests
{
    [Fact]
    public void MembersAboveOnsetConvectAfterOneThatRests()
    {
        Outcome outcome = Run(
            Layer, "parameters.r=1", "physics.rayleigh=r", "ensemble.vary.r=[1000,5000,3000]", "mesh.cells=[24,12]");
        double[] flows = outcome.Table(TableKind.Members).Column("boundaries.bottom.heat_flow");
        Assert.InRange(Distance([2, 2 * 2.111714, 2 * 1.663162], flows), 0, 2e-3);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(40)]
    public void ASeededLayerBelowOnsetComesToRestWithoutAWarning(int cells)
    {
        Outcome outcome = Run(
            Layer, "physics.rayleigh=1500", $"mesh.cells=[{cells},{cells / 2}]",
            "initial.temperature=1-y+0.2*cos(pi*x)*sin(pi*y)");
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.Equal(0, outcome["velocity_rms"], 1e-6);
        Assert.Empty(outcome.Summary.Warnings);
    }

    [Fact]
    public void AFreeSlipAnnulusUnderRadialGravityConverges()
    {
        Outcome outcome =
            Run(IterativeSolverTests.Example("mantle-annulus", "physics.rayleigh=5e3") with { Time = null });
        Assert.Equal(RunStatus.Converged, outcome.Summary.Status);
        Assert.True(
            outcome["boundaries.inner.heat_flow"] > 1.5 * 2 * Math.PI / Math.Log(2.6),
            "It must carry more heat than conduction.");
        AssertNear(outcome["boundaries.inner.heat_flow"], -outcome["boundaries.outer.heat_flow"], 1e-3);
    }

    [Fact]
    public void ProbesLinesWallsAndFieldsHoldAnExactSolutionIn3D()
    {
        Outcome outcome = Run("""
            physics = { rayleigh = 10, prandtl = 1 }
            mesh = { cells = [3, 2, 3], size = [1, 2, 1], grading = 0.4 }
            method.form = "plain"
            solver = { linear = "multigrid", tolerance = 1e-10 }
            exact = { velocity = ["y*z", "x^2", "x*y"], pressure = "x - z", temperature = "3*x + y*z" }
            probes.a = [0.3, 1.1, 0.8]
            line.b = { from = [0, 0, 0], to = [1, 2, 1] }
            """);
        Numbers.AssertClose(
            [1.78, 0.88, 0.09, 0.33, -0.5],
            [outcome["probes.a.temperature"], .. outcome.Vector("probes.a.velocity"), outcome["probes.a.pressure"]],
            1e-6);
        Table line = outcome.Table(TableKind.Line, "b"), wall = outcome.Table(TableKind.Wall, "right");
        Numbers.AssertClose([.. line.Column("z").Select(z => 3 * z + 2 * z * z)], line.Column("temperature"), 1e-7);
        Numbers.AssertClose(
            [.. wall.Column("y").Zip(wall.Column("z"), (y, z) => 3 + y * z)], wall.Column("temperature"), 1e-7);
        double[][] points = [.. outcome.Fields.Points.Chunk(3)];
        Numbers.AssertClose(
            [.. points.SelectMany(p => new[] { p[1] * p[2], p[0] * p[0], p[0] * p[1] })], outcome.Field("velocity"),
            1e-7);
    }

    [Theory]
    [InlineData("[25,24]", true)]
    [InlineData("[25,24]", false)]
    [InlineData("[8,9,8]", true)]
    [InlineData("[8,9,8]", false)]
    public void TransfersKeepQuadraticFieldsAndRestrictionIsTheTranspose(string cells, bool asBox)
    {
        Problem problem =
            Parse(Cavity, "probes={}", $"mesh={{cells={cells},grading=0.3}}", "solver.linear=multigrid", "time.end=1");
        using Computation computation = new(problem with { Mesh = problem.Mesh with { IsBox = asBox } }, 1);
        IDiscreteProblem fine = computation.Discrete;
        Discretization spaces = computation.Discrete.Spaces;
        CoarseLevel coarse = (CoarseLevel)fine.Coarser!;
        Block original = fine.NewState();
        Block low = coarse.Problem.NewState();
        Block back = fine.NewState();
        for (int field = 0; field < spaces.Fields; field++)
        {
            Space space = spaces.SpaceOf(field);
            double bend = field == spaces.PressureField ? 0 : 1;
            for (int node = 0; node < space.Count; node++)
            {
                spaces.Field(original, field)[node, 0] =
                    field + space.Position(node, 0) * (1 + bend * space.Position(node, 1));
            }
        }
        coarse.Coarsen(original, low);
        coarse.Prolong(low, back);
        Numbers.AssertClose(original.Member(0), back.Member(0), 1e-8);

        Block residual = fine.Workspace.Arena.Holding(new Random(3).Vector(original.Rows));
        Block restricted = coarse.Problem.NewState();
        coarse.Up.Interpolate(low, back);
        coarse.Up.Restrict(residual, restricted);
        AssertNear(
            Numbers.Dot(back.Member(0), residual.Member(0)), Numbers.Dot(low.Member(0), restricted.Member(0)), 1e-10);
    }
}
