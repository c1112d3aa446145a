using System.Diagnostics;
using System.Text;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Service.Storage;

namespace HeadGateway.Service.Commands.Setup;

/// <summary>A configuration as YAML, built section by section.</summary>
internal sealed class ConfigDraft
{
    private const UnixFileMode ForOwnerAndGroup = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead;

    private static readonly string[] YamlWords = ["null", "yes", "no", "on", "off"];

    private readonly StringBuilder _yaml =
        new("# Written by 'headgateway setup'. After a change, run 'headgateway check-config'.\n");

    /// <summary>A section as the daemon will read it, for checking answers before they are written.</summary>
    public static Settings ToSettings(OrderedDictionary<string, string> map)
    {
        var section = new SettingNode(default);
        map.ToList().ForEach(setting => section.Entries[setting.Key] = new SettingNode(default) { Text = setting.Value });
        return new Settings(section);
    }

    /// <summary>Opens a map where there is no value.</summary>
    public void Add(int depth, string key, string? value = null) =>
        _yaml.Append(' ', 2 * depth).Append(Scalar(key)).Append(value is null ? ":" : $": {Scalar(value)}").Append('\n');

    public void Add(int depth, string key, OrderedDictionary<string, string> map)
    {
        if (map.Count > 0)
        {
            Add(depth, key);
            map.ToList().ForEach(setting => Add(depth + 1, setting.Key, setting.Value));
        }
    }

    /// <summary>Returns where the file that was there is kept, if there was one.</summary>
    /// <param name="dataFolder">Its group is the service's, which must be able to read the file.</param>
    public string? Save(string path, string dataFolder, bool holdsSecret)
    {
        string? kept = File.Exists(path)
            ? Enumerable.Range(1, int.MaxValue - 1).Select(n => $"{path}.old{(n > 1 ? n : null)}")
                .First(name => !Path.Exists(name))
            : null;
        if (kept is not null)
        {
            File.Copy(path, kept);
        }

        DurableFiles.CreateFolder(Path.GetDirectoryName(path)!);
        string draft = path + ".new";
        File.Delete(draft);
        var how = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = holdsSecret ? ForOwnerAndGroup : null,
        };
        using (var file = new FileStream(draft, how))
        {
            file.Write(Encoding.UTF8.GetBytes(_yaml.ToString()));
            file.Flush(flushToDisk: true);
        }

        if (holdsSecret && Environment.IsPrivilegedProcess
            && (Directory.Exists(dataFolder) ? dataFolder : kept is null ? null : path) is { } model)
        {
            using var chgrp = Process.Start("chgrp", [$"--reference={model}", "--", draft]);
            chgrp.WaitForExit();
        }

        File.Move(draft, path, overwrite: true);
        DurableFiles.SyncFolderOf(path);
        return kept;
    }

    private static string Scalar(string text) =>
        text.Length > 0 && text[0] != '-' && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '/' or '.' or '+')
        && !YamlWords.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? text
            : $"'{text.Replace("'", "''")}'";
}
