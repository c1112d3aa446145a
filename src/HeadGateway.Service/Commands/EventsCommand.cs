using System.CommandLine;
using HeadGateway.Service.Control;

namespace HeadGateway.Service.Commands;

internal static class EventsCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print JSON Lines, as on the log topic" };
        var command = new Command("events", "Print stored events, whether or not the daemon is running") { json };
        var query = new QueryOptions(command);
        var location = new DaemonOptions(command);
        command.SetAction(parsed =>
        {
            (ControlClient daemon, TimeZoneInfo zone) = location.Read(parsed);
            bool asJson = parsed.GetValue(json);
            using var output = new StandardOutput();
            foreach (string found in new EventSource(daemon).Read(query.Read(parsed, zone)))
            {
                output.WriteLine(asJson ? found : EventLine.Format(found, zone, withDate: true));
            }
        });
        return command;
    }
}
