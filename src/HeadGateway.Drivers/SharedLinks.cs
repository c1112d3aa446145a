namespace HeadGateway.Drivers;

/// <summary>What the sensors of one gateway share, such as a bus connection: one of each type, made on first use.</summary>
internal sealed class SharedLinks : IDisposable
{
    private readonly Dictionary<Type, object> _links = [];

    public T Get<T>(Func<T> create) where T : class
    {
        lock (_links)
        {
            return (T)(_links.TryGetValue(typeof(T), out object? link) ? link : _links[typeof(T)] = create());
        }
    }

    public void Dispose()
    {
        foreach (IDisposable link in _links.Values.OfType<IDisposable>())
        {
            link.Dispose();
        }
    }
}
