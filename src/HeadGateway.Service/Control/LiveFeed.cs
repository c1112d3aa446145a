using System.Diagnostics;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Events;
using HeadGateway.Service.Health;
using HeadGateway.Service.Running;
using HeadGateway.Service.Storage;
using HeadGateway.Service.Subjects;

namespace HeadGateway.Service.Control;

/// <summary>Serves <c>watch</c>: each event as it happens, and the status at an interval.</summary>
internal sealed class LiveFeed(GatewayParts parts, HealthReport health)
{
    public const string Command = "watch";
    public const string StatusType = "status";

    public async Task ServeAsync(Request request, Action<byte[]> send, CancellationToken gone)
    {
        Settings arguments = request.Arguments;
        string? subject = arguments.OneOf("subject", [.. parts.Config.Subjects.Select(one => one.Id)]);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(arguments.Seconds("interval", 1, 0.05, 10)));
        double durationS = arguments.Seconds("duration", double.PositiveInfinity, 0, 1e9);
        arguments.Check();
        void Relay(GatewayEvent _, StampedEvent stamped)
        {
            if (subject is null || stamped.Subject == subject)
            {
                send(stamped.Json);
            }
        }

        long start = Stopwatch.GetTimestamp();
        parts.Events.Routed += Relay;
        try
        {
            do
            {
                send(JsonLine.Of(json =>
                {
                    json.WriteString("type", StatusType);
                    health.Write(json, withStates: true);
                }));
            }
            while (Stopwatch.GetElapsedTime(start).TotalSeconds < durationS && await timer.WaitForNextTickAsync(gone));
        }
        finally
        {
            parts.Events.Routed -= Relay;
        }

        request.Succeed();
    }
}
