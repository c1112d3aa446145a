using Microsoft.Extensions.Logging;

namespace HeadGateway.Service.Collecting;

/// <summary>The lines that only a collector logs.</summary>
internal static partial class CollectorLog
{
    [LoggerMessage(LogLevel.Information, "{Gateway}: collecting its store {StoreId}")]
    public static partial void NewStore(this ILogger log, string gateway, string storeId);

    [LoggerMessage("{Gateway}, store {StoreId}: {Message}")]
    public static partial void AboutStore(this ILogger log, LogLevel level, string gateway, string storeId, string message);

    [LoggerMessage(LogLevel.Warning, "{Gateway}: a message on '{Topic}' is left out: {Cause}")]
    public static partial void LeftOut(this ILogger log, string gateway, string topic, string cause);

    [LoggerMessage(LogLevel.Warning, "a message is left out, as its topic names no gateway; {Rule}")]
    public static partial void NoGateway(this ILogger log, string rule);

    [LoggerMessage(LogLevel.Warning, "no connection to the broker at {Url}: {Problem} (retrying)")]
    public static partial void NoBroker(this ILogger log, string url, string problem);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void AboutFiles(this ILogger log, string warning);

    [LoggerMessage(LogLevel.Error, "{Folder} cannot be written, so collecting waits: {Cause}")]
    public static partial void CannotWrite(this ILogger log, string folder, string cause);

    [LoggerMessage(LogLevel.Information, "{Folder} can be written again")]
    public static partial void CanWrite(this ILogger log, string folder);

    [LoggerMessage(LogLevel.Warning, "{File} cannot be saved, which loses no event: {Cause}")]
    public static partial void LedgerNotSaved(this ILogger log, string file, string cause);

    [LoggerMessage(LogLevel.Information, "stopped; {Count} event(s) were added to {Folder}")]
    public static partial void Collected(this ILogger log, long count, string folder);
}
