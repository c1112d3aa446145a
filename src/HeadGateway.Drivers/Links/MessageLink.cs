namespace HeadGateway.Drivers.Links;

/// <summary>Messages from the gateway's own broker connection, for sensors that publish their samples on a topic.</summary>
internal sealed class MessageLink
{
    private readonly List<(string Topic, Action<ReadOnlySpan<byte>> Receive)> _listeners = [];

    public IEnumerable<string> Topics => _listeners.Select(listener => listener.Topic).Distinct();

    /// <summary>Call while the sensor is being configured. The receiver must neither block nor throw.</summary>
    public void Listen(string topic, Action<ReadOnlySpan<byte>> receive) => _listeners.Add((topic, receive));

    public void Deliver(string topic, ReadOnlySpan<byte> payload)
    {
        foreach ((string wanted, Action<ReadOnlySpan<byte>> receive) in _listeners)
        {
            if (wanted == topic)
            {
                receive(payload);
            }
        }
    }
}
