using System.Runtime.InteropServices;

namespace HeadGateway.Service.Storage;

/// <summary>Changes to files that a power cut finds either whole or not begun.</summary>
internal static partial class DurableFiles
{
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        string draft = path + ".new";
        using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
        SyncFolderOf(path);
    }

    public static void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
            SyncFolderOf(path);
        }
    }

    /// <summary>Makes a file's name durable, which syncing the file does not. .NET cannot open a folder.</summary>
    public static void SyncFolderOf(string path)
    {
        const int ReadOnly = 0;
        int descriptor = Open(Path.GetDirectoryName(Path.GetFullPath(path))!, ReadOnly);
        if (descriptor >= 0)
        {
            using var folder = new Microsoft.Win32.SafeHandles.SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
