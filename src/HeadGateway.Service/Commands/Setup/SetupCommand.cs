using System.CommandLine;
using HeadGateway.Drivers;
using HeadGateway.Drivers.Discovery;
using HeadGateway.Drivers.Links.Bluetooth;
using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;
using HeadGateway.Service.Commands.Checking;
using HeadGateway.Service.Commands.Health;
using HeadGateway.Service.Configuration;
using HeadGateway.Service.Control;

namespace HeadGateway.Service.Commands.Setup;

internal static class SetupCommand
{
    private const double LongestScanS = 120;

    /// <summary>Topics, Home Assistant's devices and the edges of days hang on these, so they outlive a file.</summary>
    private static readonly string[] KeptKeys = ["gateway", "name", "timezone"];

    public static Command Create()
    {
        Option<string> config = DaemonOptions.ConfigOption();
        var scan = new Option<string>("--scan")
        {
            Description = "How long to listen for Bluetooth sensors",
            DefaultValueFactory = _ => "10s",
        };
        var devices = new Option<string>("--dev-dir")
        {
            Description = "Where ports and SPI devices are",
            DefaultValueFactory = _ => "/dev",
        };
        var json = new Option<bool>("--json") { Description = "Print the outcome as one JSON object" };
        var command = new Command("setup", "A guided first run: scan, write the configuration, test the broker, calibrate")
        {
            config, scan, devices, json,
        };
        command.SetAction(async (parsed, _) =>
        {
            string given = parsed.GetValue(config) ?? Environment.GetEnvironmentVariable(ConfigFile.PathVariable)
                ?? ConfigFile.UsualPath;
            string path = given.Length > 0 && !Directory.Exists(given)
                ? Path.GetFullPath(given)
                : throw new InputException("--config must name a file");
            double scanS = Quantities.Seconds(parsed.GetRequiredValue(scan)) is >= 0 and <= LongestScanS and var valid
                ? valid
                : throw new InputException($"--scan: expected up to {LongestScanS} s, such as 10s");
            List<Finding> findings = await RunAsync(path, () => ScanAsync(scanS, parsed.GetRequiredValue(devices)));
            Questions.Heading("Outcome");
            Finding.Print(findings, parsed.GetValue(json));
            string option = path == ConfigFile.UsualPath ? "" : $" --config {path}";
            string start = option.Length == 0 ? "sudo systemctl restart headgateway" : $"headgateway run{option}";
            Terminal.Note($"Next: start it with '{start}', and look at it with 'headgateway watch{option}'.");
            return Finding.AllPass(findings) ? ExitCode.Success : ExitCode.Failure;
        });
        return command;
    }

    private static async Task<List<Finding>> RunAsync(string path, Func<Task<IReadOnlyList<FoundSensor>>> scan)
    {
        bool writes = !File.Exists(path) || Questions.Confirm($"{path} exists. Replace it, keeping a copy", usual: false);
        if (writes)
        {
            await WriteAsync(path, scan);
        }

        using var links = new SharedLinks();
        var check = new ConfigCheck(path, links);
        if (check.Config is not { } config)
        {
            return check.Findings;
        }

        Finding broker = await BrokerCheck.RunAsync(config.Mqtt, new ControlClient(config.DataFolder).TryStatus() is not null);
        Questions.Heading("Calibration");
        var calibration = new GuidedCalibration(config);
        await calibration.RunAsync(isConfigNew: writes);
        return [.. check.Findings, broker, .. calibration.Findings];
    }

    private static async Task WriteAsync(string path, Func<Task<IReadOnlyList<FoundSensor>>> scan)
    {
        string folder = Path.GetDirectoryName(path)!;
        if (Permissions.Of(Permissions.NearestExisting(folder)) != Permission.Granted)
        {
            throw new FailureException(
                $"{Environment.UserName} may not write {path}; use sudo, or name another file with --config");
        }

        Settings old = ReadOld(path);
        Questions.Heading("Sensors");
        IReadOnlyList<SensorDraft> sensors = await new SensorQuestions(scan).AskAsync();
        string subject = Questions.Ask("A short id for the wearer", "wearer", id =>
            Names.IsId(id) ? id : throw new InputException(Names.IdRule));
        string? mains = sensors.Any(sensor => sensor.Signals.HasFlag(Signals.Emg))
            ? Questions.Ask(
                "The mains frequency in Hz", "50", hz => hz is "50" or "60" ? hz : throw new InputException("answer 50 or 60"))
            : null;
        string data = Questions.Ask(
            "The folder for the data", old.Text("data_dir") ?? (path == ConfigFile.UsualPath ? "/var/lib/headgateway" : "data"));
        Questions.Heading("MQTT broker");
        OrderedDictionary<string, string> mqtt = await BrokerQuestions.AskAsync(folder);

        var draft = new ConfigDraft();
        foreach (string key in KeptKeys.Where(key => old.Text(key) is not null))
        {
            draft.Add(0, key, old.Text(key));
        }

        if (mains is not null)
        {
            draft.Add(0, "mains", mains);
        }

        draft.Add(0, "data_dir", data);
        draft.Add(0, "mqtt", mqtt);
        draft.Add(0, "subjects");
        draft.Add(1, subject);
        draft.Add(2, "sensors");
        sensors.ToList().ForEach(sensor => draft.Add(3, sensor.Id, sensor.Settings));
        bool holdsSecret = mqtt.ContainsKey("password") || mqtt.GetValueOrDefault("url", "").Contains('@');
        string? kept = draft.Save(path, Path.GetFullPath(data, folder), holdsSecret);
        Terminal.Note($"Wrote {path}{(kept is null ? "" : $"; the old one is {kept}")}");
    }

    private static Settings ReadOld(string path)
    {
        try
        {
            return new Settings(YamlFile.Read(path));
        }
        catch (InputException)
        {
            return Settings.From();
        }
    }

    private static async Task<IReadOnlyList<FoundSensor>> ScanAsync(double seconds, string deviceFolder)
    {
        List<FoundSensor> found = [.. SensorScan.Wired(deviceFolder)];
        if (seconds > 0)
        {
            Terminal.Note($"Switch Bluetooth sensors on, and disconnect them from any phone. Listening for {seconds} s.");
            try
            {
                using var links = new SharedLinks();
                found.InsertRange(
                    0, await SensorScan.BluetoothAsync(BluetoothLink.Of(links), null, TimeSpan.FromSeconds(seconds), default));
            }
            catch (SensorException error)
            {
                Terminal.Warning(error.Message);
            }
        }

        if (found.Count == 0)
        {
            Terminal.Note("No sensor, serial port or SPI device was found.");
        }

        return found;
    }
}
