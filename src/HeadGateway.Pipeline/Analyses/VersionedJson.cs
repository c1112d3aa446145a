using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;

namespace HeadGateway.Pipeline.Analyses;

/// <summary>
/// The form of every model, calibration and history: a JSON object that names its <c>kind</c> and <c>format</c>
/// beside its <c>content</c>.
/// </summary>
/// <param name="kind">What the file is, as errors call it: "activity model".</param>
/// <param name="findFault">Says what is wrong with content that parsed but cannot be used, or returns null.</param>
internal sealed class VersionedJson<T>(string kind, int format, JsonTypeInfo<T> type, Func<T, string?> findFault)
    where T : class
{
    public byte[] Write(T content)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("kind", kind);
            json.WriteNumber("format", format);
            json.WritePropertyName("content");
            JsonSerializer.Serialize(json, content, type);
            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    /// <exception cref="InputException">The file is damaged, of another kind, or of a newer format.</exception>
    public T Read(Document file)
    {
        try
        {
            if (JsonNode.Parse(file.Text()) is not JsonObject root
                || root["kind"]?.GetValue<string>() is not { } foundKind
                || root["format"]?.GetValue<int>() is not { } foundFormat)
            {
                throw new InputException($"{file.Name} is no {kind}: it does not name its kind and format")
                {
                    DamagedFile = file.Name,
                };
            }

            if (foundKind != kind)
            {
                throw new InputException($"{file.Name} is no {kind}: its kind is '{foundKind}'");
            }

            if (foundFormat > format)
            {
                throw new InputException(
                    $"{file.Name} is of format {foundFormat}, from a newer version; this one reads up to format {format}");
            }

            T content = root["content"].Deserialize(type) ?? throw new JsonException("it has no content");
            return findFault(content) is { } fault ? throw new JsonException(fault) : content;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException($"{file.Name} is damaged: {error.Message}", error) { DamagedFile = file.Name };
        }
    }
}
