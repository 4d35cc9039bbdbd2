using Plume.Problems;
using Plume.Simulation;
using Plume.Studies;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Compact;

public sealed class CompactTests
{
    private const string Box = Cases.Cavity + "\nmethod.element = 'compact4'", Fine = "mesh.cells=[24,24]";

    [Theory]
    [InlineData(17, 14)]
    [InlineData(13, 16, "method.wall_vorticity=four-point", "method.wall_ghost=three-point")]
    [InlineData(17, 14, "boundary.left.heat_flux=exact", "boundary.top.heat_flux=exact")]
    [InlineData(
        15, 15,
        "boundary={left.heat_flux='exact',right.heat_flux='exact',bottom.heat_flux='exact',top.heat_flux='exact'}")]
    public void EveryFieldIsOfFourthOrder(int nx, int ny, params string[] settings)
    {
        Trial trial = CompactScheme.Manufactured.With("", settings);
        Outcome coarse = Run(trial.OnCells(nx, ny).Parse().Problem);
        Outcome fine = Run(trial.OnCells(2 * nx, 2 * ny).Parse().Problem);
        foreach (string field in (string[])["velocity", "pressure", "temperature"])
            Assert.InRange(Math.Log2(coarse[$"errors.{field}.linf_l2"] / fine[$"errors.{field}.linf_l2"]), 3.8, 4.3);
        Assert.InRange(Math.Abs(fine["heat_imbalance"]), 0, 1e-4);
    }

    [Fact]
    public void TheStepIsOfFourthOrder()
    {
        double[] speeds = [.. ((double[])[4e-3, 2e-3, 1e-3]).Select(step =>
            Run(Box, "physics.rayleigh=2e3", FormattableString.Invariant(
                $"time={{step={step / 2},end=0.04}}"))["velocity_rms"])];
        Assert.InRange(Math.Log2((speeds[0] - speeds[1]) / (speeds[1] - speeds[2])), 3.7, 4.4);
    }

    [Fact]
    public void TenStagesAreOfFourthOrderAndTakeOverWhereDiffusionLimitsTheStep()
    {
        string[] settings = ["mesh.cells=[8,8]", "physics.rayleigh=500"];
        Outcome Capped(double step) => Run(
            Box, [.. settings, FormattableString.Invariant($"time={{control='error',step={step},end=0.1}}")]);
        Outcome exact = Run(Box, [.. settings, "time={step=5e-5,end=0.1}"]);
        Outcome longer = Capped(0.1 / 6), shorter = Capped(0.1 / 10);
        Assert.Equal((6, 10), (longer.Summary.Steps, shorter.Summary.Steps));
        double Error(Outcome outcome) => Math.Abs(outcome["velocity_rms"] / exact["velocity_rms"] - 1);
        Assert.InRange(Math.Log(Error(longer) / Error(shorter), 10.0 / 6), 3.5, 5);
        Assert.True(Run(Box, [.. settings, "time={scheme='rk4',end=0.1}"]).Summary.Steps > 25);
    }

    [Theory]
    [InlineData(0.1, 1e4, "[24,24]")]
    [InlineData(0.71, 1e5, "[40,40]")]
    [InlineData(0.71, 3e4, "[48,20]")]
    [InlineData(7, 1e6, "[36,48]")]
    public void TheChosenStepsGiveWhatClassicalOnesDo(double prandtl, double rayleigh, string cells)
    {
        string[] settings =
            [FormattableString.Invariant($"physics={{rayleigh={rayleigh},prandtl={prandtl}}}"), $"mesh.cells={cells}"];
        Outcome chosen = Run(Box, [.. settings, "time.end=0.1"]);
        Outcome classical = Run(Box, [.. settings, "time={scheme='rk4',end=0.1}"]);
        Assert.True(chosen.Summary.Steps < 0.6 * classical.Summary.Steps);
        Assert.Equal(1, chosen["velocity_rms"] / classical["velocity_rms"], 1e-5);
    }

    /// <summary>The wide box is solved as its mirror image.</summary>
    [Theory]
    [InlineData("[30,24]")]
    [InlineData("[24,30]")]
    public void ResultsAgreeWithTaylorHood(string cells)
    {
        string[] settings =
        [
            "physics={rayleigh=2e3,prandtl=0.71,gravity=[0.4,-1],heat_source='x*y',body_force=['200*y*y','0']}",
            "mesh.size=[1.3,1]",
            "mesh.origin=[-0.1,0]", "boundary.top.heat_flux=sin(pi*(x+0.1)/1.3)^2",
            "line.cut={from=[-1,0.1],to=[1.5,0.9]}",
            $"mesh.cells={cells}",
        ];
        Outcome compact = Run(Box, settings);
        Outcome elements = Run(Cases.Cavity, settings);
        double[] Figures(Outcome outcome) =>
        [
            .. outcome.Figures, outcome["temperature_mean"], outcome["heat_source"],
            outcome["boundaries.top.heat_flow"],
            outcome["probes.a.pressure"], .. outcome.Vector("probes.a.velocity"),
            .. outcome.Summary.Figures.Of(Quantities.VelocityMax).Select(figure => figure.Value),
        ];
        Assert.Equal(RunStatus.Converged, compact.Summary.Status);
        Assert.InRange(Distance(Figures(elements), Figures(compact)), 0, 5e-3);
        Assert.Equal(elements.History.Columns, compact.History.Columns);
        Assert.Equal(elements.Tables.Select(table => table.Subject), compact.Tables.Select(table => table.Subject));
        Assert.Equal(
            elements.Table(TableKind.Line, "cut").Column("pressure").Select(double.IsNaN),
            compact.Table(TableKind.Line, "cut").Column("pressure").Select(double.IsNaN));
        foreach (PointField field in elements.Fields.Fields)
        {
            double[] Inner(Outcome outcome) =>
                [.. outcome.Fields.Points.Chunk(3).Zip(outcome.Field(field.Name).Chunk(field.Components))
                    .Where(point => Math.Abs(point.First[0] - 0.55) < 0.51 && Math.Abs(point.First[1] - 0.5) < 0.41)
                    .OrderBy(point => (Math.Round(point.First[0], 9), Math.Round(point.First[1], 9)))
                    .SelectMany(point => point.Second)];
            double[] wanted = Inner(elements), found = Inner(compact);
            Assert.Equal(wanted.Length, found.Length);
            Assert.InRange(wanted.Zip(found, (a, b) => Math.Abs(a - b)).Max(), 0, 0.03 * wanted.Max(Math.Abs));
        }
    }

    [Fact]
    public void TheDefaultStartIsConduction()
    {
        Outcome outcome = Run(
            Box, Fine, "physics={rayleigh=0,prandtl=1,heat_source=2}", "boundary.right={heat_flux=1}", "time.end=1e-3");
        double[] probe = outcome.History.Column("probes.a.temperature");
        Assert.Equal(1 + 0.2, probe[0], 1e-11);

        // The source starts with the run, and the wall's cooling has hardly arrived.
        Assert.Equal(2e-3, probe[^1] - probe[0], 2e-5);
    }

    [Fact]
    public void ThreadsAndOutputChangeNothing()
    {
        var problem = Parse(Box, "mesh.cells=[50,101]", "boundary.right={heat_flux='-y*t'}", "time.end=3e-4");
        Outcome alone = Run(problem);
        Assert.InRange(Distance(alone.Figures, Run(problem, threads: 3).Figures), 0, 1e-10);
        Assert.Equal(alone.Figures, Run(problem, reached: state => state.Fields()).Figures);
    }

    [Theory]
    [InlineData(0.1, "[4,4]", "briley", "three-point")]
    [InlineData(0.1, "[5,20]", "briley", "three-point")]
    [InlineData(0.1, "[20,5]", "briley", "one-point")]
    [InlineData(7, "[4,4]", "four-point", "one-point")]
    [InlineData(7, "[5,30]", "four-point", "one-point")]
    [InlineData(7, "[30,5]", "briley", "one-point")]
    [InlineData(7, "[4,90]", "four-point", "one-point")]
    [InlineData(7, "[16,16]", "four-point", "one-point")]
    public void TheLongestStepAllowedIsStable(double prandtl, string cells, string vorticity, string ghost)
    {
        string[] settings =
        [
            FormattableString.Invariant($"physics={{rayleigh=0,prandtl={prandtl}}}"), $"mesh.cells={cells}",
            $"method.wall_vorticity={vorticity}", $"method.wall_ghost={ghost}",
            "initial={temperature='0.5+0.4*sin(1e3*x*y)',velocity=['1e-3*sin(777*x*y*y)',0]}",
        ];
        string refusal = Assert.Throws<InputException>(() => Run(Box, [.. settings, "time={step=1,end=1}"])).Cause;
        double step = 0.9999 * double.Parse(
            refusal.Split("limit of ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture);
        Outcome outcome =
            Run(Box, [.. settings, FormattableString.Invariant($"time={{step={step},end={3000 * step}}}")]);
        Assert.Equal(RunStatus.Completed, outcome.Summary.Status);
        Assert.InRange(outcome["velocity_rms"], 0, 1e-3);
        Assert.All(outcome.History.Column("probes.a.temperature")[100..], value => Assert.InRange(value, 0.1, 1));
    }

    [Fact]
    public void TheChosenStepFollowsAFastFlowWhereAFixedOneFailsAndKeepsItsLastState()
    {
        string[] settings = ["mesh.cells=[32,32]", "physics.rayleigh=1e6", "time.end=0.02"];
        Assert.Equal(RunStatus.Completed, Run(Box, settings).Summary.Status);
        Outcome fixedStep = Run(Box, [.. settings, "time.step=2.3e-4"]);
        Assert.Contains("stability limit", fixedStep.Summary.Failure);
        Assert.Equal(fixedStep.History.Column("velocity_rms")[^1], fixedStep["velocity_rms"]);
        Assert.All(fixedStep.Fields.Fields, field => Assert.True(field.Values.All(double.IsFinite)));
    }

    [Fact]
    public void AFluidAtRestIsSteadyAndSaysThatItMayBeUnstable()
    {
        Outcome outcome = Run(Box, Fine, "boundary={bottom.temperature=1,top.temperature=0}");
        Assert.Equal(1, outcome["boundaries.top.nusselt"], 1e-9);
        outcome.AssertWarns("disturb initial.temperature");
    }

    [Fact]
    public void ACoarseGridIsReported() =>
        Run(Box, "mesh.cells=[16,16]", "physics.rayleigh=1e5", "time.end=0.1").AssertWarns("Two formulae");

    [Fact]
    public void AFlowThatNeverSettlesFails() => Assert.Contains(
        "not become steady", Run(
            Box, "physics.rayleigh=0", "physics.heat_source=sin(30*t)", "time.until_steady=1e-12").Summary.Failure);

    [Fact]
    public void AStepAllocatesNothing()
    {
        Trial trial =
            CompactScheme.Manufactured.OnCells(12, 9).With("", "probes.a=[1,0.5]", "time={end=0.05,until_steady=1e-9}");
        using Computation computation = new(trial.Parse().Problem, 1);
        long first = 0, last = 0;
        computation.Run(new Observer(state =>
        {
            last = GC.GetAllocatedBytesForCurrentThread();
            first = state.Steps <= 2 ? last : first;
        }));
        Assert.True(computation.Steps > 10);
        Assert.InRange(last - first, 0, 0);
    }

    [Theory]
    [InlineData("mesh", "taylor-hood", "mesh.grading=0.3")]
    [InlineData("mesh", "taylor-hood", "mesh.first_cell=[0,0.1]")]
    [InlineData("mesh.cells", "taylor-hood", "mesh.cells=[4,4,4]", "probes.a=[0,0,0]")]
    [InlineData("mesh.cells", "fewer than 4", "mesh.cells=[8,3]")]
    [InlineData("mesh.periodic", "taylor-hood", "mesh.periodic=['y']")]
    [InlineData("solid.a", "taylor-hood", "solid.a.box=[[0.5,0],[1,1]]")]
    [InlineData("ensemble", "taylor-hood", "ensemble.vary.w=[1,2]")]
    [InlineData("physics.prandtl", "taylor-hood", "physics.prandtl=inf")]
    [InlineData("physics.viscosity", "taylor-hood", "physics.viscosity=exp(-T)")]
    [InlineData("physics.gravity", "taylor-hood", "physics.gravity=['x',-1]")]
    [InlineData("boundary.top.velocity", "taylor-hood", "boundary.top.velocity=free-slip")]
    [InlineData("boundary.top.velocity", "taylor-hood", "boundary.top.velocity=[1,0]")]
    [InlineData("boundary.top.heat_transfer_coefficient", "taylor-hood",
        "boundary.top={heat_transfer_coefficient=1,ambient_temperature=0}")]
    [InlineData("exact.velocity", "taylor-hood", "exact={velocity=['y',0],pressure=0,temperature=0}")]
    [InlineData("time.scheme", "taylor-hood", "time={end=1,scheme='bdf2'}")]
    [InlineData("time.scheme", "compact4", "time={end=1,scheme='rk4'}", "method.element=mini")]
    [InlineData("time.step", "limit of 0.00680", "time={end=1,step=0.007}")]
    [InlineData("boundary", "nothing fixes", "boundary={left.heat_flux=1}")]
    [InlineData("boundary.left", "smooth derivatives", "boundary.left.temperature=sqrt(y)")]
    [InlineData("probes.a", "outside", "probes.a=[1.1,0]")]
    [InlineData("line.a", "outside", "line.a={from=[2,0],to=[2,1]}")]
    public void RunAndCheckRefuseAlike(string key, string words, params string[] settings)
    {
        var problem = Parse(Box, settings);
        Assert.All(
            [Assert.Throws<InputException>(() => Run(problem)), Assert.Throws<InputException>(() => Describe(problem))],
            error => Assert.True(
                error.Key == key && error.Message.Contains(words, StringComparison.Ordinal), error.Message));
    }

    [Fact]
    public void AGmshMeshIsRefused()
    {
        var problem = Parse(Box);
        problem = problem with { Mesh = problem.Mesh with { IsBox = false } };
        Assert.Equal("mesh.file", Assert.Throws<InputException>(() => Run(problem)).Key);
    }
}
