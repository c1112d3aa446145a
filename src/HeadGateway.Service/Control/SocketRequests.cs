using HeadGateway.Service.Health;
using HeadGateway.Service.Running;
using HeadGateway.Service.Storage;
using HeadGateway.Service.Subjects;

namespace HeadGateway.Service.Control;

/// <summary>What the socket answers: the commands, and the queries that only local users may make.</summary>
internal sealed class SocketRequests(GatewayParts parts, HealthReport health, CommandRouter commands)
{
    /// <summary>Puts what is waiting into the store, and says where the store then ends.</summary>
    public const string Commit = "commit";

    public async Task HandleAsync(Request request, Action<byte[]> send, CancellationToken gone)
    {
        switch (request.Command)
        {
            case "status":
                send(health.ToJson(withStates: true));
                request.Succeed();
                break;
            case LiveFeed.Command:
                await new LiveFeed(parts, health).ServeAsync(request, send, gone);
                break;
            case Commit:
                StoreHeader header = await parts.Store.ReadAsync(store => store.Header, commitFirst: true).WaitAsync(gone);
                request.Succeed(json =>
                {
                    json.WriteString("store_id", header.StoreId);
                    json.WriteNumber("last_seq", header.LastSeq);
                });
                break;
            case "events":
                EventQuery query = EventQueryWire.Read(request.Arguments);
                EventPage page = await parts.Store.ReadAsync(store => store.Read(query), commitFirst: query.AfterSeq == 0)
                    .WaitAsync(gone);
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
