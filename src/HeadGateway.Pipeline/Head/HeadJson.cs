using System.Text.Json.Serialization;
using HeadGateway.Pipeline.Head.Accelerometer;
using HeadGateway.Pipeline.Head.Commands;

namespace HeadGateway.Pipeline.Head;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SavedMounting))]
[JsonSerializable(typeof(SavedSensitivity))]
[JsonSerializable(typeof(TurnModel))]
internal sealed partial class HeadJson : JsonSerializerContext;
