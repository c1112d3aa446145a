namespace HeadGateway.Service.Storage;

/// <summary>The file system that a folder is on. Free is what a user other than root may still write.</summary>
internal sealed record DiskSpace(long FreeBytes, long TotalBytes)
{
    /// <summary>Null where the folder is missing or out of reach.</summary>
    public static DiskSpace? Of(string folder)
    {
        try
        {
            var drive = new DriveInfo(folder);
            return new DiskSpace(drive.AvailableFreeSpace, drive.TotalSize);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
