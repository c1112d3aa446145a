using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Service.Configuration;

/// <param name="MaxAgeS">Infinite where history stays until the size limit.</param>
internal sealed record StorageConfig(double FlushIntervalS, long MaxBytes, double MaxAgeS)
{
    public static StorageConfig Read(Settings settings) => new(
        settings.Seconds("flush_interval", 5, 0, 3600),
        settings.Bytes("max_size", 2_000_000_000, 1_000_000, 1_000_000_000_000),
        settings.Seconds("max_age", double.PositiveInfinity, 1, 100 * 365 * 86_400.0));
}
