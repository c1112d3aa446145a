using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace HeadGateway.Pipeline.Learning.Svm;

/// <summary>Finite numbers that JSON holds as Base64 of little-endian 32-bit floats: exact, small, and quick to read.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct PackedFloats(float[] Values)
{
    public int Length => Values.Length;

    internal sealed class Converter : JsonConverter<PackedFloats>
    {
        public override PackedFloats Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            byte[] bytes = reader.GetBytesFromBase64();
            float[] values = MemoryMarshal.Cast<byte, float>(bytes.AsSpan()).ToArray();
            return bytes.Length % sizeof(float) == 0 && float.IsFinite(TensorPrimitives.SumOfSquares(values))
                ? new PackedFloats(values)
                : throw new JsonException("a list of numbers is cut short or out of range");
        }

        public override void Write(Utf8JsonWriter writer, PackedFloats value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.Values.AsSpan()));
    }
}
