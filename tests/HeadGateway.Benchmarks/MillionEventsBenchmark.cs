using System.Diagnostics;
using System.Text.Json;
using HeadGateway.Drivers.Simulation;
using HeadGateway.Emulators;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Head;
using HeadGateway.Service.Configuration;
using HeadGateway.Service.Running;
using HeadGateway.Service.Storage;
using HeadGateway.TestSupport;

namespace HeadGateway.Benchmarks;

/// <summary>Queries on a store of a million events, beside a daemon that reads an emulated sensor on a serial port.</summary>
internal static class MillionEventsBenchmark
{
    private const int Events = 1_000_000;
    private const double ApartS = 5, MostQueryS = 0.5, MostMegabytes = 100;

    private static readonly string Binary = Repository.PathOf("artifacts/native/headgateway");

    public static async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        Fill(Directory.CreateDirectory(folder.PathOf("data")).FullName);
        using var bench = new Bench(new Wearer(["rest 1h"]));
        (IPluggable device, string[] settings) = await bench.AddAsync("witmotion-serial");
        device.Plug();
        string config = folder.Write("million.yaml", $$"""
            gateway: million
            data_dir: data
            subjects: { wearer: { sensors: { headset: { driver: witmotion-serial, {{settings[0].Replace("=", ": ")}} } } } }
            """);
        using var daemon = new ChildProcess(Binary, ["run", "--config", config]);
        await Wait.UntilAsync(() => daemon.Errors.Contains("headset: online"), () => daemon.Errors);

        (double queryS, long found, _) = Measure("events", "--since", "1h", "--config", config);
        (double exportS, long lines, double megabytes) = Measure("export", "--config", config);

        using ChildProcess status = await ChildProcess.RunAsync(Binary, "status", "--json", "--config", config);
        JsonElement sensor = JsonElement.Parse(status.Output[0])
            .GetProperty("subjects").GetProperty("wearer").GetProperty("sensors").GetProperty("headset");
        long missed = sensor.GetProperty("dropped_samples").GetInt64() + sensor.GetProperty("lost_samples").GetInt64();
        using var running = Process.GetProcessById(daemon.Id);
        Console.WriteLine($"store: {StoreFiles.SizeBytes(folder.PathOf("data")) / 1e6:0} MB");
        Console.WriteLine($"events --since 1h: {found} events in {queryS:0.00} s");
        Console.WriteLine($"export: {lines} lines in {exportS:0} s and {megabytes:0} MB");
        Console.WriteLine($"the daemon's peak: {running.PeakWorkingSet64 / 1e6:0} MB");
        Console.WriteLine($"samples: {sensor.GetProperty("samples")} taken, {missed} missed");
        return found > 0 && queryS <= MostQueryS && lines > Events && megabytes < MostMegabytes && missed == 0;
    }

    private static void Fill(string folder)
    {
        var limits = new StorageConfig(3600, 2_000_000_000, double.PositiveInfinity);
        var site = new StoreSite(folder, limits, Board.OwnerOf("million"), TimeProvider.System);
        using var store = new StoreWorker(site, () => false);
        var clock = new WallClock(TimeProvider.System, () => true);
        clock.Run.Start();
        var router = new EventRouter("million", clock, store, live: null);
        for (int i = -Events; i < 0; i++)
        {
            var timing = new Timing(i * ApartS, (i * ApartS) + 0.61, (i * ApartS) + 0.66);
            var motion = new HeadMotion(timing, HeadAxis.Yaw, true, i % 90, new Tilt(-3.2f, 1.4f));
            router.Route(motion with { Sensor = "headset", Method = "default" }, "wearer");
        }
    }

    private static (double Seconds, long Lines, double Megabytes) Measure(params string[] arguments)
    {
        long start = Stopwatch.GetTimestamp();
        using Process command = Process.Start(new ProcessStartInfo(Binary, arguments) { RedirectStandardOutput = true })!;
        (long lines, long peakBytes) = (0, 0);
        while (command.StandardOutput.ReadLine() is not null)
        {
            // A full pipe keeps the command alive for as long as many lines are still to come.
            if (++lines % 10_000 == 5000)
            {
                command.Refresh();
                peakBytes = command.PeakWorkingSet64;
            }
        }

        command.WaitForExit();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, lines, peakBytes / 1e6);
    }
}
