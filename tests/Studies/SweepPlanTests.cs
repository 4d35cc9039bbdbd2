using Plume.Formats;
using Plume.Studies;

namespace Plume.Tests.Studies;

/// <summary>Options, and the points that they make.</summary>
public sealed class SweepPlanTests : SweepCommandTests
{
    [Theory]
    [InlineData("physics.rayleigh=1e3:1e6:4:log", "1000|10000|100000|1000000")]
    [InlineData("Physics.Rayleigh = 0, 1e-9:1e-7:3:LOG, 1_000", "0|1e-9|1e-8|1e-7|1000")]
    [InlineData("parameters.hot=-0.3:0.1:5", "-0.3|-0.2|-0.1|0|0.1")]
    [InlineData("parameters.hot=-1:-100:3:log", "-1|-10|-100")]
    [InlineData("parameters.hot={ from = 1, to = 0, count = 3 }", "1|0.5|0")]
    [InlineData("mesh.cells=[4,4],[8, 8]", "[4, 4]|[8, 8]")]
    [InlineData("physics.heat_source=\"max(x, y)\",min(x,y),'1'", "max(x, y)|min(x,y)|1")]
    [InlineData("title=\"a:\\\",b\",c", "a:\",b|c")]
    [InlineData("boundary.left={temperature=1},{heat_flux=1}", "{temperature=1}|{heat_flux=1}")]
    [InlineData("ensemble.seed=9007199254740992,9007199254740993", "9007199254740992|9007199254740993")]
    public void ValuesAreRead(string option, string values) =>
        Assert.Equal(values, string.Join('|', Plan(option).Axes[0].Values.Select(value => value.Shown)));

    [Theory]
    [InlineData("nothing is varied")]
    [InlineData("Did you mean 'rayleigh'", "physics.raleigh=1,2")]
    [InlineData("Did you mean 'left'", "boundary.lfet.temperature=1,2")]
    [InlineData("has no regions", "solid.pane.conductivity=1,2")]
    [InlineData("with mesh.cells = 8", "mesh.cells=8,16")]
    [InlineData("a key and its values", "physics.rayleigh")]
    [InlineData("a key and its values", "physics.rayleigh= ")]
    [InlineData("is empty", "=1,2")]
    [InlineData("a value is empty", "physics.rayleigh=1,,2")]
    [InlineData("comes twice", "physics.rayleigh=1e3,1000")]
    [InlineData("not a range", "physics.rayleigh=1:2")]
    [InlineData("not a range", "physics.rayleigh=1:2:3:ln")]
    [InlineData("not a number", "physics.rayleigh=1:inf:3")]
    [InlineData("not the step", "physics.rayleigh=0:1:0.1")]
    [InlineData("cross zero", "physics.rayleigh=0:1e4:3:log")]
    [InlineData("from, to and count", "physics.rayleigh={from=1,count=3}")]
    [InlineData("do not pair up", "mesh.cells=[4,4],[8")]
    [InlineData("more than 10000 points", "physics.rayleigh=1:2:1e18")]
    [InlineData("more than 10000 points", "physics.rayleigh=1:2:101", "physics.prandtl=1:2:100")]
    [InlineData("varied twice", "physics.rayleigh=1,2", "PHYSICS.rayleigh=3")]
    [InlineData("varied twice", "boundary.left.temperature=1,2", "boundary.left={temperature=1}")]
    public void AMistakeIsRefusedBeforeAnythingIsWritten(string words, params string[] options)
    {
        Sweep([.. options.SelectMany(option => new[] { "--vary", option })]).ExpectRefusal(words);
        Assert.Equal(["box.toml"], Folder.List());
    }

    [Fact]
    public void TheRouteSnakesAndChangesTheMeshLeast()
    {
        SweepPlan plan = Plan("physics.rayleigh=3,1,2", "mesh.grading=0,0.1,0.2", "physics.prandtl=4:1:4");
        Assert.Equal(Enumerable.Range(0, 36), plan.Route.Order());
        (int From, int To)[] moves = [.. plan.Route.Zip(plan.Route.Skip(1))];
        double Distance(int from, int to, int axis) =>
            Math.Abs(plan.ValueOf(from, axis).Number!.Value - plan.ValueOf(to, axis).Number!.Value);
        Assert.All(moves, move => Assert.Equal(
            1, Distance(move.From, move.To, 0) + 10 * Distance(move.From, move.To, 1) + Distance(move.From, move.To, 2),
            1e-12));
        Assert.Equal(2, moves.Count(move => plan.Changes(move.From, move.To).Contains("mesh.grading")));
        Assert.Equal("physics.rayleigh = 3, mesh.grading = 0, physics.prandtl = 3", plan.Describe(1));
    }

    [Fact]
    public void AMeshIsBuiltOnlyWhenItChanges()
    {
        SweepPlan fixedMesh = Plan("physics.rayleigh=1,2"), twoMeshes = Plan("mesh.refine=0,1", "physics.rayleigh=1,2");
        Assert.Same(fixedMesh.Case.Problem.Mesh, fixedMesh.Read(1).Problem.Mesh);
        Assert.Same(twoMeshes.Read(2).Problem.Mesh, twoMeshes.Read(3).Problem.Mesh);
        Assert.Equal(4 * twoMeshes.Read(1).Problem.Mesh.CellCount, twoMeshes.Read(2).Problem.Mesh.CellCount);
    }

    private static SweepPlan Plan(params string[] options) => new(CaseFile.Parse(Cavity, "case", "", []), options);
}
