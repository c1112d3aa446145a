using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Service.Configuration;

/// <param name="MaxBytes">For all subjects' recordings together.</param>
internal sealed record RecordingConfig(long MaxBytes, double RotateS)
{
    public static RecordingConfig Read(Settings settings) => new(
        settings.Bytes("max_size", 2_000_000_000, 1_000_000, 10_000_000_000_000),
        settings.Seconds("rotate", 3600, 10, 7 * 86_400));
}
