using System.Text;

namespace HeadGateway.Service.Storage;

/// <summary>An event with its id and wall time attached, as it goes to the live topics and into the store.</summary>
internal sealed record StampedEvent(string Type, string? Subject, DateTimeOffset Time, byte[] Json)
{
    /// <summary>What the subject must remember across a restart. It is committed together with the event.</summary>
    public byte[]? SubjectNote { get; init; }
}

/// <summary>An event as the log has it.</summary>
internal sealed record StoredEvent(long Seq, byte[] Json)
{
    /// <summary>Adds the fields that only the log has to a stamped event's JSON.</summary>
    public static StoredEvent Of(string json, string storeId, long seq) =>
        new(seq, Encoding.UTF8.GetBytes($"{json.AsSpan(0, json.Length - 1)},\"store_id\":\"{storeId}\",\"seq\":{seq}}}"));
}
