using Plume.Assembly;
using Plume.Discrete;
using Plume.Kernels;
using Plume.Problems;
using Plume.Simulation;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Analyses;

public sealed class TheoremTests
{
    /// <summary>
    /// Fiordilino and Pakzad's (2.5). Fields that vary within the first cell come nearest to the bound.
    /// </summary>
    [Fact]
    public void TheHopfEstimateShrinksWithTheFirstCell()
    {
        double[] cells = [0.04, 0.01, 0.0025];
        double[] constants =
            [.. cells.Select(cell => new[] { cell, 4 * cell, 1 }.Max(width => HopfRatio(cell, width)) / cell)];
        Assert.All(constants, constant => Assert.InRange(constant, 0.01, 1.1 * constants[0]));
    }

    /// <summary>
    /// Zhang and Hou's (20). Without a source it is an equality, once the dissipation is counted in full.
    /// </summary>
    [Theory]
    [InlineData(100, 1, 0)]
    [InlineData(100, 0, 0)]
    [InlineData(0.1, 1, 0)]
    [InlineData(100, 1, 5)]
    public void CnsleMeetsItsEnergyBoundAtHugeSteps(double step, double mu, double source)
    {
        var problem = Parse(
            Cavity,
            "parameters.w=0",
            "initial.temperature=sin(pi*x)*(1+cos(3*y))",
            $"physics.heat_source={source}",
            $"time={{scheme='cnsle',step={step},end={8 * step},mu={mu}}}");
        Block before = default;
        double start = 0, dissipated = 0;
        Outcome outcome = Run(problem, reached: state =>
        {
            IDiscreteProblem model = state.Discrete;
            Block now = state.Solution.Mean;
            SquaredNorms norms = model.Norms(now, gradients: true);
            double energy = norms.Temperature[0] + mu * model.Sizes.LargestCell * step * norms.TemperatureGradient[0];
            if (state.Steps == 0)
            {
                before = model.NewState();
                start = energy;
            }
            model.Math.Combine(before, [before, now], [0.5, 0.5]);
            dissipated += state.Steps == 0 ? 0 : step * model.Norms(before, gradients: true).TemperatureGradient[0];
            model.Math.Copy(before, now);

            // Between two cold walls, a constant source g has the squared dual norm g²/12.
            Assert.InRange(energy + dissipated, 0, start + state.Time * source * source / 12);
            if (source == 0)
                AssertNear(start, energy + 2 * dissipated, 1e-5);
        });
        Assert.Equal(8, outcome.Summary.Steps);
    }

    [Theory]
    [InlineData("bdf1", 1e-3)]
    [InlineData("bdf2-linear", 2e-4)]
    public void ALongRunAtHighRayleighNumberStaysBounded(string scheme, double step)
    {
        Outcome outcome = Run(
            Cavity,
            "physics.rayleigh=1e6",
            "parameters.w=0.5",
            "boundary.right.temperature=-0.5",
            "mesh={cells=[14,14],grading=0.7}",
            $"time={{scheme='{scheme}',step={step},end=0.4}}");
        double[] energy = outcome.History.Column("energy");
        Assert.Equal(RunStatus.Completed, outcome.Summary.Status);
        Assert.InRange(energy[(energy.Length / 2)..].Max(), 0, 1.01 * energy[^1]);
        AssertNear(8.8252, outcome["boundaries.left.nusselt"], 0.01);
    }

    [Fact]
    public void TheEnergyLeavesOutTheHopfExtension()
    {
        // With T = 1 − x and cells of width h, T − τ is x/h − x in the first column and 1 − x beyond.
        const double H = 1.0 / 6;
        double expected = (1 - H) * (1 - H) * H / 3 + Math.Pow(1 - H, 3) / 3;
        AssertNear(expected, Run(Cavity, "physics.rayleigh=0").History.Column("energy")[0], 1e-7);
    }

    /// <summary>|b(χ₁, τ, χ₂)| / (‖∇χ₁‖ ‖∇χ₂‖) for fields that reach a given width from the hot wall.</summary>
    private static double HopfRatio(double firstCell, double width)
    {
        string shape = $"'sin(pi*x)*sin(pi*y)*exp(-x/{width})'";
        var problem = Parse(
            Cavity, $"mesh={{cells=[20,8],first_cell=[{firstCell},0]}}",
            $"initial={{temperature={shape},velocity=[{shape},0]}}");
        using Computation computation = new(problem, 1);
        IDiscreteProblem model = computation.Discrete;
        Block chi = model.NewState();
        Block tau = model.Layout.Heat(model.NewState());
        Block tested = model.Layout.Heat(model.NewState());
        model.Initial.Interpolate([chi]);
        computation.Discrete.Boundaries.Thermal.Dirichlet.Impose(tau, 0, 0);
        computation.Discrete.Form.Linearize(chi);
        computation.Discrete.Form.Apply(new Terms { Part = Part.Heat, ConvectsHeat = true }, tau, tested);
        SquaredNorms norms = model.Norms(chi, gradients: true);
        double convection = model.Math.Dot(tested, model.Layout.Heat(chi))[0];
        return Math.Abs(convection) / Math.Sqrt(norms.VelocityGradient[0] * norms.TemperatureGradient[0]);
    }
}
