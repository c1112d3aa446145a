using System.Text.Json;
using HeadGateway.Pipeline.Configuration;

namespace HeadGateway.Pipeline.Events;

/// <summary>Writes the fields of a flat JSON object. Numbers are rounded, and one that is not finite is null.</summary>
internal readonly struct FieldWriter(Utf8JsonWriter json)
{
    public void Text(string name, string? value) => json.WriteString(name, value);

    public void Name<T>(string name, T value) where T : struct, Enum => json.WriteString(name, Names.Of(value));

    public void Flag(string name, bool? value)
    {
        if (value is { } known)
        {
            json.WriteBoolean(name, known);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public void Integer(string name, long value) => json.WriteNumber(name, value);

    public void Number(string name, double? value, int decimals)
    {
        json.WritePropertyName(name);
        WriteNumber(value ?? double.NaN, decimals);
    }

    public void Numbers(string name, ReadOnlySpan<double> values, int decimals)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            WriteNumber(value, decimals);
        }

        json.WriteEndArray();
    }

    private void WriteNumber(double value, int decimals)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(Math.Round(value, decimals) + 0.0); // adding zero turns -0 into 0
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
