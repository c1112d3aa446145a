using System.CommandLine;
using System.Text.Json;
using HeadGateway.Pipeline;
using HeadGateway.Service.Commands.Display;
using HeadGateway.Service.Commands.Watching;
using HeadGateway.Service.Control;
using HeadGateway.Service.Storage;
using Spectre.Console;

namespace HeadGateway.Service.Commands;

internal static class EventsCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print JSON Lines, as on the log topic" };
        var follow = new Option<bool>("--follow", "-f") { Description = "Go on printing new events, until Ctrl+C" };
        var command = new Command("events", "Print stored events, whether or not the daemon is running") { json, follow };
        var options = new QueryOptions(command);
        var location = new DaemonOptions(command);
        command.SetAction(parsed =>
        {
            (ControlClient daemon, TimeZoneInfo zone) = location.Read(parsed);
            EventQuery query = options.Read(parsed, zone);
            using var output = new StandardOutput();
            Action<string> print = parsed.GetValue(json) ? output.WriteLine : found => Show(found, zone, output);
            if (!parsed.GetValue(follow))
            {
                foreach (string found in new EventSource(daemon).Read(query))
                {
                    print(found);
                }
            }
            else if (query.Until == DateTimeOffset.MaxValue)
            {
                new EventFollower(daemon, query, print).Run(output.Flush);
            }
            else
            {
                throw new InputException("--follow has no end, so it cannot be given with --until");
            }
        });
        return command;
    }

    private static void Show(string json, TimeZoneInfo zone, StandardOutput output)
    {
        if (Terminal.Screen is { } screen)
        {
            screen.Write(new Rows(EventLine.ToParagraph(JsonElement.Parse(json), zone, withDate: true)));
        }
        else
        {
            output.WriteLine(EventLine.Format(json, zone, withDate: true));
        }
    }
}
