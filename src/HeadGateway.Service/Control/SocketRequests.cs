using HeadGateway.Service.Running;
using HeadGateway.Service.Storage;
using HeadGateway.Service.Subjects;

namespace HeadGateway.Service.Control;

/// <summary>What the socket answers: the commands, and the queries that only local users may make.</summary>
internal sealed class SocketRequests(GatewayParts parts, IReadOnlyList<Subject> subjects, HealthReport health, CommandRouter commands)
{
    public IReadOnlyList<Subject> Subjects => subjects;

    public async Task HandleAsync(Request request, Action<byte[]> send, CancellationToken gone)
    {
        switch (request.Command)
        {
            case "status":
                send(health.ToJson(withStates: true));
                request.Succeed();
                break;
            case "events":
                EventQuery query = EventQueryWire.Read(request.Arguments);
                EventPage page = await parts.Store.ReadAsync(store => store.Read(query), commitFirst: query.AfterSeq == 0).WaitAsync(gone);
                foreach (StoredEvent stored in page.Events)
                {
                    send(stored.Json);
                }

                request.Succeed(json =>
                {
                    json.WriteNumber("reached_seq", page.ReachedSeq);
                    json.WriteBoolean("is_last", page.IsLast);
                });
                break;
            default:
                commands.Dispatch(request);
                break;
        }
    }
}
