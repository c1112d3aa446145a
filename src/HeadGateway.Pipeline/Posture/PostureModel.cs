using System.Numerics;
using System.Text.Json.Serialization;
using HeadGateway.Pipeline.Analyses;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Pipeline.Posture;

/// <summary>
/// What a subject has been taught, as measured, so that it serves either method and any subset of the sensors.
/// Sensors go by their placement's name.
/// </summary>
/// <param name="Sensors">How the sensors sit now. Empty until upright has been held.</param>
internal sealed record PostureModel(Dictionary<string, SensorFitting> Sensors, PostureHold[] Holds)
{
    public static readonly VersionedJson<PostureModel> File =
        new("posture model", 1, PostureJson.Default.PostureModel, FindFault);

    public static PostureModel Empty => new([], []);

    private static string? FindFault(PostureModel model)
    {
        if (model.Sensors.Any(sensor => Names.Parse<Placement>(sensor.Key) is null || sensor.Value?.IsSound() != true))
        {
            return "a sensor has no valid placement, axes or upright";
        }

        return Array.TrueForAll(model.Holds, hold => hold?.IsSound() == true)
            ? null
            : "a hold is not one of the postures, or lacks two or more valid frames for each of its sensors";
    }
}

/// <summary>A sensor's mounting, and its angles while the wearer is upright.</summary>
internal sealed record SensorFitting(float[] Forward, float[] Up, BackAngles Upright)
{
    public static SensorFitting Of(Mounting mounting, BackAngles upright) =>
        new([mounting.Forward.X, mounting.Forward.Y, mounting.Forward.Z], [mounting.Up.X, mounting.Up.Y, mounting.Up.Z], upright);

    public Mounting ToMounting() => new(new Vector3(Forward), new Vector3(Up), Mounting.Default.Side);

    public bool IsFor(Mounting mounting) => new Vector3(Forward) == mounting.Forward && new Vector3(Up) == mounting.Up;

    public bool IsSound() =>
        Forward.Length == 3 && Up.Length == 3 && Vector3.Cross(new Vector3(Forward), new Vector3(Up)).Length() == 1
        && Upright.IsSound();
}

internal sealed record PostureHold(string Label, Dictionary<string, SensorHold> Sensors)
{
    public bool IsSound() => Postures.All.Contains(Label) && Sensors.Count > 0 && Sensors.Values.All(sensor =>
        sensor is { Frames.Length: >= 2 } && sensor.Frames.Length == Sensors.Values.First().Frames.Length
        && sensor.Frames.Append(sensor.Upright).All(angles => angles.IsSound()));
}

/// <summary>One sensor's angles through a hold, with its upright of the time, so that it outlives the fitting.</summary>
internal sealed record SensorHold(BackAngles Upright, BackAngles[] Frames);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PostureModel))]
internal sealed partial class PostureJson : JsonSerializerContext;
