using System.Text.Json;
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

    /// <summary>Reads a file that is built into this assembly.</summary>
    public T ReadBuiltIn(string name)
    {
        using Stream resource = typeof(Document).Assembly.GetManifestResourceStream(name)!;
        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        return Read(new Document(name, content));
    }

    /// <exception cref="InputException">The file is damaged, of another kind, or of a newer format.</exception>
    public T Read(Document file)
    {
        try
        {
            using var json = JsonDocument.Parse(file.Utf8(), new JsonDocumentOptions { AllowDuplicateProperties = false });
            JsonElement? Field(string name) =>
                json.RootElement is { ValueKind: JsonValueKind.Object } root && root.TryGetProperty(name, out JsonElement value)
                    ? value
                    : null;
            if (Field("kind")?.GetString() is not { } foundKind || Field("format")?.GetInt32() is not { } foundFormat)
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

            T content = Field("content")?.Deserialize(type) ?? throw new JsonException("it has no content");
            return findFault(content) is { } fault ? throw new JsonException(fault) : content;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException($"{file.Name} is damaged: {error.Message}", error) { DamagedFile = file.Name };
        }
    }
}
