using System.CommandLine;
using System.Text.Json;
using HeadGateway.Service.Control;

namespace HeadGateway.Service.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print one JSON object" };
        var command = new Command("status", "Show what the running daemon is doing") { json };
        var location = new DaemonOptions(command);
        command.SetAction(parsed =>
        {
            string status = "";
            ControlClient.Checked(location.Read(parsed).Daemon.Send("status", _ => { }, line => status = line));
            using var output = new StandardOutput();
            foreach (string line in parsed.GetValue(json) ? [status] : Describe(JsonElement.Parse(status)).Select(Terminal.Harmless))
            {
                output.WriteLine(line);
            }
        });
        return command;
    }

    private static IEnumerable<string> Describe(JsonElement status)
    {
        var uptime = TimeSpan.FromSeconds(status.GetProperty("uptime_s").GetDouble());
        yield return $"Gateway  {status.Show("gateway")}, version {status.Show("version")}, up {uptime.Days} d {uptime:hh\\:mm\\:ss}";
        yield return $"Clock    {(status.Show("clock_synced") == "true" ? "synchronised" : "not synchronised")}";
        yield return status.Show("broker") is not { } url
            ? "Broker   none; events are only stored"
            : $"Broker   {url}: {status.Show("broker_problem") ?? (status.Show("broker_connected") == "true" ? "connected" : "connecting")}; "
                + $"backlog {status.Show("backlog")}";
        yield return $"Store    last event {status.Show("last_seq")}, {status.GetProperty("store_bytes").GetDouble() / 1e6:0.0} MB"
            + (status.Show("store_problem") is { } problem ? $"; {problem}" : "");
        foreach (JsonProperty subject in status.GetProperty("subjects").EnumerateObject())
        {
            yield return "";
            yield return subject.Name + (subject.Value.Show("paused") == "true" ? " (paused)" : "");
            foreach (JsonProperty sensor in subject.Value.GetProperty("sensors").EnumerateObject())
            {
                yield return $"  sensor {sensor.Name,-12} {DescribeSensor(sensor.Value)}";
            }

            foreach (JsonProperty state in subject.Value.GetProperty("states").EnumerateObject())
            {
                yield return $"  {state.Name,-19} {state.Value.Show("label")} {EventLine.Pairs(state.Value, new HashSet<string> { "label" })}".TrimEnd();
            }
        }
    }

    private static string DescribeSensor(JsonElement sensor) =>
        (sensor.Show("online") == "true" ? $"online, {sensor.Show("rate_hz")} Hz, {sensor.Show("loss_percent")}% lost" : "offline")
        + (sensor.Show("battery_percent") is { } battery ? $", battery {battery}%" : "")
        + (sensor.Show("problem") is { } problem ? $": {problem}" : "");
}
