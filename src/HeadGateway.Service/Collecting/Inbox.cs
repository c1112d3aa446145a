using System.Threading.Channels;
using MQTTnet;

namespace HeadGateway.Service.Collecting;

/// <summary>
/// One connection's messages until they are dealt with. They are acknowledged only then, so the broker holds back the
/// rest, and keeps these too if the collector dies.
/// </summary>
internal sealed class Inbox
{
    public const int MostMessageBytes = 512 << 10;

    /// <summary>How many unacknowledged messages the broker may send, and so how many share one sync of a file.</summary>
    public const ushort Window = 1000;

    private const long MostWaitingBytes = 16 << 20;
    private const int OverheadBytes = 1024;

    private readonly Channel<MqttApplicationMessageReceivedEventArgs> _waiting =
        Channel.CreateUnbounded<MqttApplicationMessageReceivedEventArgs>();

    private long _waitingBytes;

    /// <summary>Where a broker keeps to no window, the excess is dropped. Its events are then holes like any other.</summary>
    public Task Receive(MqttApplicationMessageReceivedEventArgs received)
    {
        if (Interlocked.Read(ref _waitingBytes) < MostWaitingBytes)
        {
            Interlocked.Add(ref _waitingBytes, BytesOf(received));
            received.AutoAcknowledge = false;
            _waiting.Writer.TryWrite(received);
        }

        return Task.CompletedTask;
    }

    /// <summary>Returns as soon as there is a message, or with none when the time is up.</summary>
    public async Task<List<MqttApplicationMessageReceivedEventArgs>> TakeAsync(TimeSpan longestWait, CancellationToken stop)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(longestWait);
        await ((Task)_waiting.Reader.WaitToReadAsync(patience.Token).AsTask())
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        List<MqttApplicationMessageReceivedEventArgs> taken = [];
        while (taken.Count < Window && _waiting.Reader.TryRead(out MqttApplicationMessageReceivedEventArgs? next))
        {
            taken.Add(next);
        }

        return taken;
    }

    public async Task AcknowledgeAsync(List<MqttApplicationMessageReceivedEventArgs> taken, CancellationToken cancel)
    {
        foreach (MqttApplicationMessageReceivedEventArgs received in taken)
        {
            Interlocked.Add(ref _waitingBytes, -BytesOf(received));
            await received.AcknowledgeAsync(cancel);
        }
    }

    private static long BytesOf(MqttApplicationMessageReceivedEventArgs received) =>
        received.ApplicationMessage.Payload.Length + (2 * received.ApplicationMessage.Topic.Length) + OverheadBytes;
}
