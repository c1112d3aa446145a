using HeadGateway.Drivers.Simulation;
using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Evaluation;
using HeadGateway.Pipeline.Events;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Tests.Expression;

/// <summary>The simulated wearer, with an electrode at the ear that picks up hum and drifts.</summary>
internal static class FaceRecording
{
    public static readonly AnalysisPlan Plan = Pipelines.Plan("expression");

    /// <summary>A minute of teaching.</summary>
    public static readonly string[] Lessons = Rounds(3, "5s", "5s");

    public static SensorInfo Electrode(double rateHz = 1000) => Pipelines.Sensor(Placement.Ear, Signals.Emg, rateHz);

    public static string[] Rounds(int count, string holding, string resting) =>
    [
        .. Enumerable.Range(0, count).SelectMany(i =>
            (string[])[$"rest {resting}", $"smile {holding}", $"rest {resting}", $"clench {holding}", $"rest {50 + (13 * i)}ms"]),
        "rest 2s",
    ];

    /// <summary>The time before each expression is labelled neutral.</summary>
    public static Recording Record(string[] script, int seed = 1, int fitting = 0, params SensorInfo[] sensors)
    {
        var wearer = new Wearer(script, seed);
        List<LabelSpan> truth = wearer.Face.Truth;
        return wearer.Record(wearer.Face, sensors is [] ? [Electrode()] : sensors, fitting) with
        {
            Labels = [.. truth.SelectMany((span, i) => (LabelSpan[])[new(i == 0 ? 0 : truth[i - 1].EndS, span.StartS, "neutral"), span])],
        };
    }

    public static List<T> Events<T>(this Recording recording, Document? model = null, params string[] settings) where T : GatewayEvent =>
        recording.Collect<T>(
            Pipelines.Plan("expression", settings),
            new RunOptions { WantsFrames = true, Models = model is null ? [] : new Dictionary<string, Document> { ["expression"] = model } });
}
