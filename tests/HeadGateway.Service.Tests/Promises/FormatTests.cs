using System.Text.Json;
using HeadGateway.Service.Tests.Support;

namespace HeadGateway.Service.Tests.Promises;

/// <summary>
/// Files that version 0.1.0 wrote of the simulated wearer. Every later version must open them whole: never rewrite them.
/// </summary>
public sealed class FormatTests
{
    public static readonly string Fixtures = Repository.PathOf("tests/fixtures/format-1");

    private static string Recording => Path.Combine(Fixtures, "recording");

    [Fact]
    public async Task The_store_and_the_subjects_files_open_whole()
    {
        using var gateway = new TestGateway(Wearers.Full("speed: max, script: [rest 5s, sit left 15s, smile 4s, rest 2s]"));
        (await ChildProcess.RunAsync("cp", "-r", Path.Combine(Fixtures, "data"), gateway.DataFolder)).Dispose();
        string[] stored = File.ReadAllLines(Path.Combine(Fixtures, "events.jsonl"));
        Assert.Equal(stored, (await gateway.SucceedAsync("events", "--json")).Output);

        await gateway.StartAsync();
        await gateway.WaitForLogAsync("ear: offline");
        JsonElement states = (await gateway.StatusAsync()).GetProperty("subjects").GetProperty("wearer").GetProperty("states");
        await gateway.StopAsync();

        List<JsonElement> after = await gateway.EventsAsync();
        Assert.Equal(
            stored.Select(line => JsonElement.Parse(line).Text("id")),
            after.Take(stored.Length).Select(one => one.Text("id")));
        Assert.Superset(
            new HashSet<string?> { "left", "smile" },
            after.Skip(stored.Length).Select(one => one.Text("label")).ToHashSet());
        JsonElement controls = states.GetProperty("controls");
        Assert.Equal(("high", "left"), (controls.Text("sensitivity"), controls.Text("calibrate_posture")));
        Assert.Equal(
            stored.Select(line => JsonElement.Parse(line)).OfType("balance.session")[^1].Number("score"),
            states.GetProperty("balance").Number("score"),
            0.6);
        Assert.DoesNotContain("damaged", gateway.Process.Errors);
    }

    [Theory]
    [InlineData("activity", "walk")]
    [InlineData("posture", "left")]
    [InlineData("expression", "smile")]
    public async Task A_model_opens_and_recognises_what_it_was_taught_in_a_recording(string analysis, string label)
    {
        using ChildProcess analysed = await Cli.SucceedAsync(
            "analyze", Recording, "--analysis", analysis, "--model", Path.Combine(Fixtures, $"{analysis}.json"));

        Assert.Contains(label, analysed.JsonLines().OfType($"{analysis}.changed").Select(one => one.Text("label")));
    }
}
