using System.IO.Compression;
using System.Text;
using HeadGateway.Pipeline;

namespace HeadGateway.Drivers.Recordings;

/// <summary>Opens the user's files, and says in plain words why one cannot be opened.</summary>
internal static class TextFiles
{
    /// <summary>Opens text that may be gzipped, in UTF-8 or UTF-16, with or without a byte order mark.</summary>
    public static StreamReader Open(string path)
    {
        Stream bytes = Guard(path, () => File.OpenRead(path));
        if (!bytes.CanSeek)
        {
            bytes.Dispose();
            throw new InputException($"{path}: is a pipe or a device; save it as a file first");
        }

        Span<byte> start = stackalloc byte[2];
        int count = bytes.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        bytes.Position = 0;
        return start[..count] switch
        {
            [0x1f, 0x8b] => new StreamReader(new GZipStream(bytes, CompressionMode.Decompress)),
            [not 0, 0] => new StreamReader(bytes, Encoding.Unicode),
            [0, not 0] => new StreamReader(bytes, Encoding.BigEndianUnicode),
            _ => new StreamReader(bytes, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16),
        };
    }

    /// <summary>Runs an operation on a file, and turns its failure into a message that names the file.</summary>
    public static T Guard<T>(string path, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                FileNotFoundException => "no such file",
                DirectoryNotFoundException => "no such file or folder",
                UnauthorizedAccessException => Directory.Exists(path) ? "is a folder, not a file" : "permission denied",
                ArgumentException => "is not a valid path",
                _ => error.Message,
            };
            throw new InputException($"{path}: {cause}", error);
        }
    }
}
