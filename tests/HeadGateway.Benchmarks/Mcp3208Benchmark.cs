using System.Diagnostics;
using HeadGateway.Drivers.Simulation;
using HeadGateway.Emulators;
using HeadGateway.Emulators.Spi;
using MathNet.Numerics.Statistics;

namespace HeadGateway.Benchmarks;

/// <summary>How evenly the driver clocks an emulated MCP3208, as seen by the chip. A real bus's own time is not in it.</summary>
internal static class Mcp3208Benchmark
{
    private const double RateHz = 1000;
    private const double Tolerance = 0.005;
    private const double DurationS = 30;

    public static async Task<bool> RunAsync()
    {
        using var bench = new Bench(new Wearer(["rest 1s", "clench 1s"], loops: true));
        var chip = new McpChip(bench.Sampler, bits: 12, channel: 0);
        bench.OnSpi(chip).Device.Plug();
        await using var run = new SupervisedSensor("mcp3208", bench.Links, $"rate={RateHz}");
        await run.DeliversAsync(1);
        (long start, TimeSpan cpuBefore, long lostBefore) =
            (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime, run.Output.LostSamples);
        await Task.Delay(TimeSpan.FromSeconds(DurationS));
        (long end, TimeSpan cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime - cpuBefore);
        await run.StopAsync();

        long[] times = [.. chip.Conversions.Where(time => time >= start && time < end)];
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start, end);
        double rateHz = times.Length / elapsed.TotalSeconds;
        double[] errorsUs =
            [.. times.Zip(times.Skip(1),
                (one, next) => Math.Abs(Stopwatch.GetElapsedTime(one, next).TotalMicroseconds - (1e6 / RateHz)))];
        Console.WriteLine(
            $"rate          {rateHz:F2} samples/s over {elapsed.TotalSeconds:F0} s; target {RateHz} within {Tolerance:P1}");
        Console.WriteLine($"lost          {run.Output.LostSamples - lostBefore} samples");
        Console.WriteLine(
            $"period error  median {errorsUs.Median():F0} us, p99 {errorsUs.Percentile(99):F0} us, max {errorsUs.Max():F0} us");
        Console.WriteLine($"processor     {cpu / elapsed:P1} of a core, with the emulator");
        return Math.Abs((rateHz / RateHz) - 1) <= Tolerance && run.Notices.Count == 0;
    }
}
