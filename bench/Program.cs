using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using Plume.Bench;
using Plume.Kernels;

if (args is ["compact-stage"])
    return CompactStudies.StageTimes();
if (args is ["compact-accuracy"])
    return CompactStudies.ErrorAgainstTime();
if (args is ["latency"])
    return LatencyStudies.StepTimes();
if (args is ["cycles"])
    return LatencyStudies.Cycles();
if (args is [string name, .. string[] rest] && SolverStudies.ByName.TryGetValue(name, out Action<string[]>? study))
{
    study(rest);
    return 0;
}

// --dry runs each benchmark once. All other arguments are BenchmarkDotNet's.
Job job = args.Contains("--dry")
    ? Job.Dry
    : Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(120)).WithWarmupCount(1).WithIterationCount(4)
        .WithUnrollFactor(1);
IConfig config = DefaultConfig.Instance
    .AddJob(job.WithToolchain(InProcessEmitToolchain.Instance))
    .WithOptions(ConfigOptions.DisableLogFile);
string[] arguments = [.. args.Where(argument => argument != "--dry")];
Console.WriteLine($"Vector path {Simd.Name}, one thread. A block holds {2 * Simd.Doubles} members.");
Summary[] summaries = [.. BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly)
    .Run(arguments.Length > 0 ? arguments : ["--filter", "*"], config)];
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
