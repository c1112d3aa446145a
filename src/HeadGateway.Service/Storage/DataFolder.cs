namespace HeadGateway.Service.Storage;

/// <summary>A daemon's exclusive hold on <c>data_dir</c>, which the kernel gives up when the process ends.</summary>
internal sealed class DataFolder : IDisposable
{
    public const string SocketName = "control.sock";

    private const string LockName = "daemon.lock";
    private const int WouldBlock = 11;
    private const UnixFileMode Others = UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute;

    private readonly FileStream _lock;

    public DataFolder(string path)
    {
        Path = path;
        try
        {
            DirectoryInfo folder = Directory.CreateDirectory(path);

            // A folder that holds anything else may be a home or /tmp, which is not ours to close.
            if (!folder.EnumerateFileSystemInfos().Any() && !folder.UnixFileMode.HasFlag(UnixFileMode.StickyBit))
            {
                TryCloseToOthers(folder);
            }

            IsOpenToOthers = (folder.UnixFileMode & Others) != 0;
            _lock = new FileStream(PathOf(LockName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            throw new FailureException($"another daemon is already running on {path}; stop it, or set another data_dir", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FailureException($"data_dir {path} cannot be used: {error.Message}", error);
        }
    }

    public string Path { get; }

    public bool IsOpenToOthers { get; }

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Where a subject's calibrations, taught models and histories are.</summary>
    public string SubjectFolder(string subject) => System.IO.Path.Combine(Path, "subjects", subject);

    public void Dispose() => _lock.Dispose();

    private static void TryCloseToOthers(DirectoryInfo folder)
    {
        try
        {
            folder.UnixFileMode &= ~Others;
        }
        catch (UnauthorizedAccessException)
        {
            // It is someone else's, and the daemon will warn about it.
        }
    }
}
