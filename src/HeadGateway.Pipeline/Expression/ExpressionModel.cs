using System.Text.Json.Serialization;
using HeadGateway.Pipeline.Analyses;

namespace HeadGateway.Pipeline.Expression;

/// <summary>What a subject has been taught, as measured, so that it serves every method.</summary>
internal sealed record ExpressionModel(ExpressionHold[] Holds)
{
    public static readonly ExpressionModel Empty = new([]);

    public static readonly VersionedJson<ExpressionModel> File = new(
        "expression model", 1, ExpressionJson.Default.ExpressionModel, model => Array.TrueForAll(model.Holds, IsSound)
            ? null
            : "a hold has no valid label, or lacks two or more frames of valid features");

    private static bool IsSound(ExpressionHold? hold) =>
        hold is { Frames.Length: >= 2 } && Expressions.IsLabel(hold.Label) && Array.TrueForAll(hold.Frames, frame =>
            Array.TrueForAll(
                [frame.AmplitudeUv, frame.FrequencyHz, frame.CrossingMs, frame.TimesRest, frame.LoudestHz],
                value => value is >= 0 and < 1e100));
}

internal sealed record ExpressionHold(string Label, EmgFeatures[] Frames);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(ExpressionModel))]
internal sealed partial class ExpressionJson : JsonSerializerContext;
