using System.Collections;
using System.Text.Json;
using System.Text.RegularExpressions;
using HeadGateway.Drivers;
using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Events;
using HeadGateway.Service.Configuration;
using HeadGateway.Service.Running;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Promises;

/// <summary>contract.txt lists what programs may rely on. Add a line for what is new; removing one breaks someone.</summary>
public sealed partial class ContractTests
{
    /// <summary>A valid configuration that reaches every section.</summary>
    public const string EveryKey = """
        gateway: test
        timezone: Europe/Berlin
        mqtt: { url: "mqtt://broker:1883", username: pi, password: secret, home_assistant: { prefix: house } }
        storage: { flush_interval: 5s, max_size: 2GB }
        gpio: { button: 17, buzz_on: [head.gesture:nod] }
        subjects:
          subject:
            pose: { osc: "127.0.0.1:9000" }
            analyses:
              head: { sequences: { sequence: { gestures: [nod, shake], within: 2s } } }
              posture: { method: paper, dwell: 3s }
            sensors:
              simulated: { driver: simulated, rate: 100, script: [rest 1s, turn left 40 2s, sit left 5s] }
              text:
                { driver: text, port: /dev/serial/by-id/board, rate: 100, columns: [time_ms, ax_g, ay_g, az_g], placement: c7 }
              esense: { driver: esense, address: "C4:7F:51:0A:12:9B", forward: -y }
        """;

    private static readonly string[] Pinned = File.ReadAllLines(Repository.PathOf("tests/fixtures/contract.txt"));

    [Fact]
    public async Task Commands_and_options_are_as_pinned()
    {
        List<string> found = [];
        IEnumerable<string> listed = (await Cli.SucceedAsync("--help")).Output.SkipWhile(line => line != "Commands:");
        IEnumerable<string> names = listed.Select(line => CommandName().Match(line).Groups[1].Value);
        foreach (string command in names.Where(name => name.Length > 0))
        {
            IReadOnlyList<string> help = (await Cli.SucceedAsync(command, "--help")).Output;
            found.Add($"command {command}");
            IEnumerable<Match> options = help.Select(line => OptionName().Match(line)).Where(match => match.Success);
            found.AddRange(options.Select(match => $"command {command} {match.Groups[1]}"));
        }

        AssertPinned("command", found, isWhole: true);
    }

    [Fact]
    public void Configuration_keys_are_as_pinned_and_each_is_in_the_manual()
    {
        using var folder = new TempFolder();
        IEnumerable<string> others = DriverCatalog.Drivers.Keys.Except(["simulated", "text", "esense"])
            .Select(name => $"\n      {name}: {{ driver: {name} }}");
        var file = ConfigFile.Load(folder.Write("every.yaml", EveryKey + string.Concat(others)), new Hashtable());

        // The other drivers lack their required settings, and still ask for every key.
        Assert.Throws<InputException>(() => new GatewayConfig(file, new SharedLinks()));

        string[] keys = [.. file.Settings.KnownKeys.Where(key => !key.Contains("below_c7_cm."))];
        IEnumerable<string> pages = Directory.EnumerateFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories);
        string manual = string.Concat(pages.Select(File.ReadAllText));
        static string Starred(string key) =>
            key.Replace("subjects.subject.", "subjects.*.").Replace("sequences.sequence.", "sequences.*.");
        AssertPinned("key", keys.Select(key => $"key {Starred(key)}"), isWhole: true);
        Assert.All(keys.Select(key => key.Split('.')[^1]).Distinct(), name => Assert.Matches($"[`.]{name}[`.:]", manual));
    }

    [Fact]
    public async Task Topics_and_the_fields_of_events_states_and_replies_are_as_pinned()
    {
        using Mosquitto broker = await Mosquitto.StartNewAsync();
        using Subscriber subscriber = await Subscriber.ConnectAsync(broker.Port);
        using var gateway = new TestGateway(broker.Yaml + Wearers.Full("speed: 100, script: [rest 100h]"));
        await gateway.StartAsync();
        await subscriber.WaitForAsync("wearer/state/activity", state => state.Json.Text("label") == "stay");
        foreach (string command in (string[])
        [
            """ "calibrate", "target": "upright" """, """ "ask", "timeout": 1 """, """ "balance" """,
            """ "balance", "kind": "noise" """, """ "mark", "label": "x" """, """ "record", "duration": 1 """,
            """ "resend", "seq": 1 """, """ "unknown" """,
        ])
        {
            await subscriber.CommandAsync($"\"command\": {command}");
        }

        await gateway.StopAsync();
        const string Script = "rest 30s, nod, rest 3s, tilt left, rest 0.5s, nod, rest 3s, clench 12s, sit left 320s, "
            + "walk 20s, take_off 20s, rest 1h";
        gateway.Configure(
            broker.Yaml + Wearers.Full($"speed: max, script: [{Script}]")
            + "    analyses: { head: { sequences: { lights: { gestures: [tilt_left, nod] } } },"
            + " activity: { alert_after: 10s } }");
        await gateway.StartAsync();
        await subscriber.WaitForAsync("wearer/event/sensor.offline");
        await subscriber.CommandAsync(""" "command": "pause" """);
        await subscriber.CommandAsync(""" "command": "resume" """);
        await gateway.StopAsync();
        await subscriber.CatchUpAsync();

        // Faults are provoked by other tests, and frames are never published.
        GatewayEvent[] rare =
            [new SensorGap(default, default, 0), new AnalysisFault(default, "", new IOException(), 0), new ClockChanged(0, 0, 0)];
        List<JsonElement> events =
        [
            .. subscriber.Log,
            .. subscriber.On("wearer/event/procedure.prompt").Select(one => one.Json),
            .. rare.Select(one => JsonElement.Parse(one.ToJson())),
        ];
        foreach (string analysis in (string[])["head", "balance", "activity", "posture", "expression"])
        {
            using ChildProcess analysed = await Cli.SucceedAsync(
                "analyze", Path.Combine(FormatTests.Fixtures, "recording"), "--analysis", analysis, "--frames");
            events.Add(analysed.JsonLines().OfType($"{analysis}.frame")[0]);
        }

        IEnumerable<string> fields = events
            .SelectMany(one => one.EnumerateObject().Select(field => $"event {one.Text("type")} {field.Name}"));
        AssertPinned("event", fields, isWhole: false);
        IEnumerable<Message> own = subscriber.All.Where(one => one.Topic.StartsWith(Subscriber.Root, StringComparison.Ordinal));
        AssertPinned("topic", own.SelectMany(LinesOf), isWhole: false);
    }

    private static IEnumerable<string> LinesOf(Message message)
    {
        string topic = "topic " + SensorId().Replace(message.Topic[Subscriber.Root.Length..].Replace("wearer/", "*/"), "*");
        bool hasOwnFields = message.Text.StartsWith('{')
            && !topic.Contains("/event/") && topic is not ("topic log" or "topic command");
        return hasOwnFields
            ? message.Json.EnumerateObject().Select(field => $"{topic} {field.Name}").Prepend(topic)
            : [topic.Split("/event/")[0]];
    }

    /// <param name="isWhole">False where a run may also show something that it does not always.</param>
    private static void AssertPinned(string kind, IEnumerable<string> found, bool isWhole)
    {
        // In the file, a line holds what belongs together: its first two words, and then any number of names.
        static IEnumerable<string> Expand(string[] words) =>
            words.Skip(2).Select(name => $"{words[0]} {words[1]} {name}").Prepend($"{words[0]} {words[1]}");
        HashSet<string> pinned = [.. Pinned.Select(line => line.Split(' ')).Where(words => words[0] == kind).SelectMany(Expand)];
        HashSet<string> present = [.. found.SelectMany(line => Expand(line.Split(' ')))];

        Assert.NotEmpty(pinned);
        Assert.True(pinned.IsSubsetOf(present), $"no longer there:\n{string.Join('\n', pinned.Except(present))}");
        Assert.True(
            !isWhole || present.IsSubsetOf(pinned),
            $"not yet in contract.txt:\n{string.Join('\n', present.Except(pinned))}");
    }

    [GeneratedRegex(@"^  ([a-z][a-z-]*)\b")]
    private static partial Regex CommandName();

    [GeneratedRegex(@"^  (--[a-z-]+)")]
    private static partial Regex OptionName();

    [GeneratedRegex("(?<=/sensor/)[^/]+")]
    private static partial Regex SensorId();
}
