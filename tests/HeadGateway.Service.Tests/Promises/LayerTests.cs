using System.Text.RegularExpressions;

namespace HeadGateway.Service.Tests.Promises;

/// <summary>The order of folders in docs/architecture.md is the one way in which they use each other.</summary>
public sealed class LayerTests
{
    [Theory]
    [InlineData("Pipeline")]
    [InlineData("Drivers")]
    [InlineData("Service")]
    public void A_folder_uses_only_those_listed_before_it(string project)
    {
        string section = File.ReadAllText(Repository.PathOf("docs/architecture.md")).Split($"### {project}")[1].Split("\n#")[0];
        List<string> layers = [.. Regex.Matches(section, @"`(\w+)/`").Select(match => match.Groups[1].Value)];
        var root = new DirectoryInfo(Repository.PathOf($"src/HeadGateway.{project}"));

        Assert.Equal(root.GetDirectories().Select(folder => folder.Name).Except(["bin", "obj"]).Order(), layers.Order());
        Assert.Empty(
            from layer in layers
            from file in Directory.EnumerateFiles(Path.Combine(root.FullName, layer), "*.cs", SearchOption.AllDirectories)
            from used in Regex.Matches(File.ReadAllText(file), $@"using HeadGateway\.{project}\.(\w+)")
            where layers.IndexOf(used.Groups[1].Value) > layers.IndexOf(layer)
            select $"{file}: {used}");
    }
}
