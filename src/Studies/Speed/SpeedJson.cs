namespace Plume.Studies;

/// <summary>Writes the answer of <c>plume bench --json</c>.</summary>
internal static class SpeedJson
{
    public static void Write(Stream stream, MachineLimits limits, IEnumerable<KernelSpeed> speeds) =>
        JsonWriting.WriteDocument(stream, json =>
        {
            json.WriteString("simd", Simd.Name);
            json.WriteReal("peak_gflops_double", limits.DoubleOperations / 1e9);
            json.WriteReal("peak_gflops_single", limits.SingleOperations / 1e9);
            json.WriteReal("bandwidth_gb_per_second", limits.Bytes / 1e9);
            json.WriteByName("kernels", speeds, kernel => kernel.Name, kernel =>
            {
                json.WriteReal("seconds", kernel.Seconds);
                json.WriteReal("operations", kernel.Operations);
                json.WriteReal("bytes", kernel.Bytes);
                json.WriteReal("unknowns_per_second", kernel.Unknowns / kernel.Seconds);
                json.WriteReal("gflops", kernel.Operations / kernel.Seconds / 1e9);
                json.WriteReal("share_of_bound", kernel.Bound / kernel.Seconds);
                json.WriteReal("speedup_over_csr", kernel.CsrSeconds / kernel.Seconds);
            });
        });
}
