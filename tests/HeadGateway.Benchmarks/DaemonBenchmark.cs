using HeadGateway.Benchmarks.Native;
using HeadGateway.Benchmarks.Support;
using HeadGateway.Emulators;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;
using HeadGateway.TestSupport;

namespace HeadGateway.Benchmarks;

/// <summary>What the daemon costs in real time, with a store and a mosquitto.</summary>
internal static class DaemonBenchmark
{
    private const double MeasuredS = 120;

    public static (string Id, string Settings) Unplugged(SensorInfo sensor) => (sensor.Id,
        $"driver: {(sensor.Has(Signals.Emg) ? "openbci-cyton" : "witmotion-serial")}, port: /nonexistent/{sensor.Id}, "
        + $"placement: {Names.Of(sensor.Placement)}");

    /// <summary>What stopped boards have sent, and the analyses have not had.</summary>
    public static async Task<long> MissedAsync(Daemon daemon, IEnumerable<WiredSensor> boards)
    {
        for (long before = -1, taken; ; before = taken)
        {
            if ((taken = await daemon.CountAsync("samples")) == before)
            {
                return boards.Sum(board => board.Sent) - taken + await daemon.CountAsync("dropped_samples");
            }
        }
    }

    public static async Task ReplayAsync(Figures figures)
    {
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        (string, string) Replay(SampleText text)
        {
            string file = folder.PathOf($"{text.Sensor.Id}.csv");
            text.WriteFile(file, 2 * MeasuredS);
            return (text.Sensor.Id, $"driver: replay, file: {file}, placement: {Names.Of(text.Sensor.Placement)}");
        }

        string subject = Daemon.Subject("wearer", SampleText.OfFullSubject(FullSubject.Wearer).Select(Replay));
        using var daemon = new Daemon($"{broker.Yaml}subjects:\n{subject}");
        await daemon.StartAsync();
        figures.AtMost("a full subject, replayed", await WorkAsync(daemon, ["wearer"]), "% of a core", 2);
        figures.AtMost("its peak", daemon.PeakMegabytes, "MB resident", 40);
        await daemon.RequireResultsAsync("wearer");
    }

    /// <summary>The head over Bluetooth LE, and the rest on four serial ports that each deliver every 8 ms.</summary>
    public static async Task LinksAsync(Figures figures)
    {
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using var bench = new Bench(FullSubject.Wearer);
        (IPluggable headset, string[] settings) = await bench.AddAsync("witmotion-ble");
        WiredSensor[] boards =
            [.. SampleText.OfFullSubject(FullSubject.Wearer)[1..].Select(text => bench.Own(new WiredSensor(text, 0.008)))];
        (string, string) head = ("head", $"driver: witmotion-ble, rate: 200, {settings[0].Replace("=", ": ")}");
        string subject = Daemon.Subject("wearer", [head, .. boards.Select(board => board.Config)]);
        using var daemon = new Daemon($"{broker.Yaml}subjects:\n{subject}");
        daemon.Environment["DBUS_SYSTEM_BUS_ADDRESS"] = bench.BusAddress!;
        headset.Plug();
        await daemon.StartAsync();
        await Task.WhenAll(boards.Select(board => board.StartAsync()));
        figures.AtMost("a full subject on emulated links", await WorkAsync(daemon, ["wearer"]), "% of a core", 4);
        Figures.Note("its peak", daemon.PeakMegabytes, "MB resident");
        await daemon.RequireResultsAsync("wearer");
    }

    /// <summary>A full subject is configured, and its five serial ports are looked for in vain.</summary>
    public static async Task IdleAsync(Figures figures)
    {
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        string subject = Daemon.Subject("wearer", FullSubject.Sensors().Select(Unplugged));
        using var daemon = new Daemon($"{broker.Yaml}subjects:\n{subject}");
        await daemon.StartAsync();
        await daemon.CpuPercentAsync(seconds: 10);
        figures.AtMost("no sensor connected", await daemon.CpuPercentAsync(MeasuredS), "% of a core", 0.1);
        Figures.Note("its peak", daemon.PeakMegabytes, "MB resident");
    }

    /// <summary>On 250 serial ports, because a replay would wait for the analyses rather than drop a sample.</summary>
    public static async Task FiftyAsync(Figures figures)
    {
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using var bench = new Bench(FullSubject.Wearer);
        SampleText[] texts = SampleText.OfFullSubject(FullSubject.Wearer);
        Dictionary<string, WiredSensor[]> subjects = Enumerable.Range(1, 50).ToDictionary(
            number => $"wearer{number}", _ => Array.ConvertAll(texts, text => bench.Own(new WiredSensor(text, 0.02))));
        WiredSensor[] boards = [.. subjects.Values.SelectMany(own => own)];
        using var daemon = new Daemon($"{broker.Yaml}subjects:\n"
            + string.Concat(subjects.Select(one => Daemon.Subject(one.Key, one.Value.Select(board => board.Config)))));
        await daemon.StartAsync();
        await Task.WhenAll(boards.Select(board => board.StartAsync()));
        Figures.Note("50 full subjects", await WorkAsync(daemon, subjects.Keys), "% of a core");
        Figures.Note("their peak", daemon.PeakMegabytes, "MB resident");
        await Task.WhenAll(boards.Select(board => Task.Run(board.Stop)));
        Figures.Note("sent", boards.Sum(board => board.Sent), "samples");
        Figures.Note("the emulated boards' worst delay", boards.Max(board => board.WorstDelayS), "s");
        Figures.Note("dropped from a full channel", await daemon.CountAsync("dropped_samples"), "samples");
        figures.AtMost("missed", await MissedAsync(daemon, boards), "samples", 0);
        foreach (string subject in subjects.Keys)
        {
            await daemon.RequireResultsAsync(subject);
        }
    }

    private static async Task<double> WorkAsync(Daemon daemon, IEnumerable<string> subjects)
    {
        await daemon.AllOnlineAsync();
        await Task.WhenAll(subjects.Select(daemon.CalibrateAsync));
        return await daemon.CpuPercentAsync(MeasuredS);
    }
}
