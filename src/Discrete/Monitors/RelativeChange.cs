namespace Plume.Discrete;

/// <summary>The L² change of a field over its size.</summary>
internal sealed class RelativeChange
{
    /// <summary>
    /// A field that dies away changes by the same fraction for ever, so this much of its peak counts as its size: a
    /// judgement.
    /// </summary>
    private const double Faded = 1e-3;

    private double peakVelocity, peakTemperature;

    /// <param name="floor">A size below which the field is noise.</param>
    public double Of(Part field, double change, double size, double floor)
    {
        ref double peak = ref field == Part.Heat ? ref peakTemperature : ref peakVelocity;
        peak = Math.Max(peak, size);
        return change <= 0 ? 0 : change / (size + floor + Faded * peak);
    }

    public void Synchronize(Ranks ranks)
    {
        peakVelocity = ranks.Max(peakVelocity);
        peakTemperature = ranks.Max(peakTemperature);
    }

    public void Serialize(StateArchive archive)
    {
        peakVelocity = archive.SerializeOptional("settling.peak_velocity", peakVelocity);
        peakTemperature = archive.SerializeOptional("settling.peak_temperature", peakTemperature);
    }
}
