using Plume.Problems;
using Plume.Tests.Simulation;
using static Plume.Tests.Simulation.Cases;

namespace Plume.Tests.Fem;

/// <summary>Data that fall between the points of the mesh or of the steps. Each has a total of 1.</summary>
public sealed class RoughDataTests
{
    private const string Box = """
        physics = { rayleigh = 0, prandtl = 1 }
        mesh.cells = [7, 6]
        boundary.top.temperature = 0
        """;

    private const string Solid = "mesh.cells=[3,3,3]", Compact = "method.element=compact4";
    private const string Square = "physics.heat_source=1e4*(abs(x-0.52)<0.005)*(abs(y-0.41)<0.005)";
    private const string Strip = "boundary.bottom.heat_flux=500*(abs(x-0.52)<0.001)";

    [Theory]
    [InlineData(1e-7, Strip)]
    [InlineData(1e-7, Strip, "method.element=mini")]
    [InlineData(1e-7, Strip, Solid)]
    [InlineData(1e-6, Strip, Compact, "mesh.cells=[16,16]")]
    [InlineData(1e-7, Square)]
    [InlineData(1e-7, Square, Solid)]
    [InlineData(1e-6, Square, Compact, "mesh.cells=[16,16]")]
    [InlineData(1e-7, "solid.a={box=[[0,0],[1,0.5]],heat_source='100*(abs(y-0.3)<0.005)+9*(y>0.6)'}")]
    [InlineData(1e-7, "physics.heat_source=(abs(x+y-1.01)<1e-4)/(2e-4*0.99)")]
    [InlineData(1e-7, "physics.heat_source=4*(25*x-floor(25*x)<0.25)")]
    [InlineData(1e-7, "physics.heat_source=1000*max(0,1-abs(x-0.3)/0.001)")]
    [InlineData(1e-3, "physics.heat_source=((x-0.52)^2+(y-0.41)^2<1e-5)/(pi*1e-5)")]
    [InlineData(1e-3, "physics.heat_source=exp(-((x-0.52)^2+(y-0.41)^2)/1e-5)/(pi*1e-5)")]
    [InlineData(1e-3, "boundary.bottom.heat_flux=((x-0.52)^2+(y-0.41)^2<0.01)/(pi*0.01)", Solid)]
    [InlineData(1e-3, "boundary.bottom={heat_transfer_coefficient='5e-4*(abs(x-0.52)<0.001)',ambient_temperature=1e6}")]
    [InlineData(1e-7, "parameters.a=0", "boundary.bottom.heat_flux=50*(abs(x-a)<0.01)", "ensemble.vary.a=[0.3,0.61]")]
    public void AHeaterDeliversItsTotal(double tolerance, params string[] settings) =>
        AssertNear(-1, Run(Box, settings)["boundaries.top.heat_flow"], tolerance);

    [Theory]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time.scheme=bdf2-linear")]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time.scheme=bdf2")]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time.scheme=cnsle")]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time.scheme=cns")]
    [InlineData("1000*(t>0.5)*(t<0.501)", Compact)]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time={until_steady=1e-4}")]
    [InlineData("1000*(t>0.5)*(t<0.501)", "time={until_steady=1e-4}", "physics.rayleigh=1e4")]
    [InlineData("1e9*(t>0.5)*(t<0.500000001)", "title=nanosecond")]
    [InlineData("100*(10*t-floor(10*t)<0.01)", "title=train")]
    [InlineData("1e4*max(0,1-abs(t-0.3)/1e-4)", "title=triangle")]
    [InlineData("exp(-((t-0.7)/1e-3)^2-((x-0.5)/0.1)^2)/(1e-4*pi)", "title=flash")]
    [InlineData("1000*(t>a)*(t<a+0.001)", "ensemble.vary.a=[0.2,0.7]")]
    public void ErrorControlFindsAShortPulse(string source, params string[] settings)
    {
        Outcome outcome = Run(
            Box,
            [
                "boundary={}", "parameters.a=0", "initial.temperature=1", "time.end=1", $"physics.heat_source={source}",
                .. settings,
            ]);
        Assert.Equal(2, outcome["temperature_mean"], 1e-3);
    }

    /// <summary>A ninth of the box holds 100 times the heat capacity, and is warmer by 1.</summary>
    [Theory]
    [InlineData("initial.temperature=5", "solid.block.initial_temperature=6")]
    [InlineData("initial.temperature=5", "solid.block.initial_temperature=6", "method.element=mini")]
    [InlineData("initial.temperature=5", "solid.block.initial_temperature=6", "time.scheme=cns")]
    [InlineData("initial.temperature=5+(x<1/3)*(y<1/3)")]
    [InlineData("initial.temperature=5+(x<=1/3)*(y<=1/3)")]
    [InlineData("initial.temperature=5+(x<1/3)*(y<1/3)", "mesh.cells=[3,3,3]",
        "solid.block.box=[[0,0,0],[0.3333333333,0.3333333333,1]]")]
    public void TheStartHoldsTheHeatThatItWasGiven(params string[] settings)
    {
        Outcome outcome = Run(
            Box,
            [
                "boundary={}", "mesh.cells=[6,6]", "time={end=200,tolerance=1e-3}",
                "solid.block={box=[[0,0],[0.3333333333,0.3333333333]],heat_capacity=100,conductivity=50}", .. settings,
            ]);
        Assert.Equal(5 + 100.0 / 108, outcome["temperature_mean"], 1e-5);
    }

    [Fact]
    public void AJumpWithinCellsKeepsItsHeatAndItsRange()
    {
        Outcome outcome = Run(Box, "boundary={}", "initial.temperature=x<0.37", "time={step=1e-12,end=1e-12}");
        Assert.Equal(0.37, outcome["temperature_mean"], 1e-7);
        Assert.InRange(Interval.Of(outcome.Field("temperature")).Width, 0.99, 1 + 1e-7);
    }

    [Theory]
    [InlineData("physics.heat_source=8")]
    [InlineData("solid.all={box=[[0,0],[1,1]],heat_source=8}")]
    public void TheDefaultStartHasNoSources(string source) =>
        AssertNear(8e-3, Run(Box, source, "probes.a=[0.5,0.2]", "time.end=1e-3")["probes.a.temperature"], 1e-3);
}
