using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Head.Paper;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Head;

internal sealed class HeadPlan(Settings settings) : AnalysisPlan("head", settings)
{
    private const double LeastRateHz = 20;

    private readonly PaperSettings _paper = new(settings.Section("paper"));

    public override string Needs => $"an accelerometer on the head or at the ear, at {LeastRateHz} Hz or more";

    public override Placement AssumedPlacement => Placement.Head;

    public override IReadOnlyList<SensorInfo> Choose(IReadOnlyList<SensorInfo> sensors) =>
    [
        .. Allowed(sensors)
            .Where(sensor => sensor.IsOnHead && sensor.Has(Signals.Acceleration) && sensor.RateHz >= LeastRateHz)
            .OrderByDescending(sensor => sensor.Has(Signals.AngularRate))
            .Take(1),
    ];

    public override Analysis Start(AnalysisContext context) => new PaperHeadAnalysis(context, _paper);
}
