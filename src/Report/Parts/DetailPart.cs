using static Plume.Report.Wording;

namespace Plume.Report;

/// <summary>What a reader needs to check the run: its errors, its fluid and scales, and its size.</summary>
internal static class DetailPart
{
    public static void Add(HtmlPage page, Summary summary)
    {
        page.Heading("The computation");
        Performance cost = summary.Performance;
        string each = summary.Figures.Find(Quantities.Members) is null ? "" : " per member";
        page.Paragraph(
            $"{Formatted.Count((long)summary[Quantities.Unknowns], "unknown")}{each}, " +
                $"in {Number(Math.Round(cost.Seconds, 3))} s on {Formatted.Count(cost.Threads, "thread")} "
                    + $"({cost.Simd}).");
        page.Table(Tables(summary).Errors with { Caption = "The distance from the exact solution." });
        if (summary.Units is not { Scales: { } scales } units)
            return;

        static string[] Row(string name, string symbol, double value) => [name, symbol, Number(value, 4)];
        FluidProperties fluid = scales.Fluid;
        string[][] properties =
        [
            Row("density", "kg/m³", fluid.Density),
            Row("viscosity", "Pa s", fluid.Viscosity),
            Row("conductivity", "W/(m K)", fluid.Conductivity),
            Row("specific heat", "J/(kg K)", fluid.SpecificHeat),
            Row("thermal expansion", "1/K", fluid.Expansion),
        ];
        page.Table(new(["fluid property", "unit", "value"], scales.HasFluid ? properties : [], TextColumns: 2));
        page.Table(new(
            ["scale", "unit", "value"],
            [
                Row("length", units.Length.Symbol, scales.Length),
                Row("temperature difference", units.Difference.Symbol, scales.ReportedDifference),
                Row("gravity", "m/s²", scales.ReportedGravity),
                Row("time", units.Time.Symbol, scales.Time),
                Row("velocity", units.Velocity.Symbol, scales.Velocity),
                Row("heat flux", units[UnitOf.HeatFlux].Symbol, scales.ReportedHeatFlux),
            ],
            TextColumns: 2)
        {
            Caption = "The Rayleigh and Nusselt numbers refer to this length and this temperature difference.",
        });
    }
}
