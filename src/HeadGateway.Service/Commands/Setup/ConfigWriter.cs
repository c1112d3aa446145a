using System.Text;
using HeadGateway.Service.Commands.Display;
using HeadGateway.Service.Storage;

namespace HeadGateway.Service.Commands.Setup;

/// <summary>Writes the configuration and the files beside it, each for its readers alone, and keeps what they replace.</summary>
internal static class ConfigWriter
{
    public const UnixFileMode ForOwner = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    public const UnixFileMode ForGroup = ForOwner | UnixFileMode.GroupRead;
    public const UnixFileMode ForAll = ForGroup | UnixFileMode.OtherRead;

    /// <param name="dataFolder">Its group is the service's, which is the one meant by <see cref="ForGroup"/>.</param>
    public static void Write(string path, string content, UnixFileMode readers, string? dataFolder = null)
    {
        uint? group = (dataFolder is null ? null : Ownership.OwnerOf(dataFolder)?.Group) ?? Ownership.OwnerOf(path)?.Group;
        string? kept = KeepCopy(path);
        DurableFiles.CreateFolder(Path.GetDirectoryName(path)!);
        Ownership.WithPrivateFiles(() => DurableFiles.Replace(path, Encoding.UTF8.GetBytes(content)));
        if (readers == ForGroup && Environment.IsPrivilegedProcess && group is { } service)
        {
            Ownership.GiveToGroup(path, service);
        }

        File.SetUnixFileMode(path, readers);
        Terminal.Note($"Wrote {path}{(kept is null ? "" : $"; the old one is {kept}")}");
    }

    private static string? KeepCopy(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        string kept = Enumerable.Range(1, int.MaxValue - 1).Select(n => $"{path}.old{(n > 1 ? n : null)}")
            .First(name => !Path.Exists(name));
        File.Copy(path, kept);
        return kept;
    }
}
