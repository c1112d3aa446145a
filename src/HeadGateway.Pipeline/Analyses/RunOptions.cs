using System.Text;

namespace HeadGateway.Pipeline.Analyses;

/// <summary>What holds for all the analyses of one run.</summary>
internal sealed record RunOptions
{
    /// <summary>True in the daemon, which waits for commands where an offline run goes by the start of the file.</summary>
    public bool IsDaemon { get; init; }

    public bool WantsFrames { get; init; }

    /// <summary>False measures tilt from gravity rather than from the starting pose.</summary>
    public bool ZeroesAtStart { get; init; } = true;

    public int MainsHz { get; init; } = 50;

    /// <summary>The model files that the user gave, by the name of their analysis.</summary>
    public IReadOnlyDictionary<string, Document> Models { get; init; } = new Dictionary<string, Document>();
}

/// <summary>A file's content, with the name that errors call it by.</summary>
internal sealed record Document(string Name, byte[] Content)
{
    /// <summary>Drops a byte order mark and decodes UTF-16, either of which an editor may have added.</summary>
    public string Text()
    {
        using var reader = new StreamReader(new MemoryStream(Content));
        return reader.ReadToEnd();
    }

    /// <summary>The text as UTF-8, which for plain ASCII is the content itself.</summary>
    public byte[] Utf8() => Ascii.IsValid(Content) ? Content : Encoding.UTF8.GetBytes(Text());
}
