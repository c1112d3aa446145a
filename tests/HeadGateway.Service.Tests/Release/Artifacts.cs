using System.Runtime.InteropServices;

namespace HeadGateway.Service.Tests.Release;

/// <summary>What <c>tests/run</c> has had <c>scripts/release</c> and <c>dotnet pack</c> build.</summary>
internal static class Artifacts
{
    /// <summary>Tests of the release are heavy, so they take turns.</summary>
    public const string Collection = "release";

    public static bool IsOnArm => RuntimeInformation.OSArchitecture == Architecture.Arm64;

    public static string Deb => Find($"release/*_{(IsOnArm ? "arm64" : "amd64")}.deb");

    public static string Tarball => Find($"release/*-linux-{(IsOnArm ? "arm64" : "x64")}.tar.gz");

    /// <summary>For the processor that this computer does not have.</summary>
    public static string ForeignDeb => Find($"release/*_{(IsOnArm ? "amd64" : "arm64")}.deb");

    public static string ForeignTarball => Find($"release/*-linux-{(IsOnArm ? "x64" : "arm64")}.tar.gz");

    public static string Tool => Find("tool/*.nupkg");

    /// <summary>Skips the test where something is lacking, except in CI.</summary>
    public static void Require(bool isThere, string reason)
    {
        Assert.SkipWhen(!isThere && Environment.GetEnvironmentVariable("CI") is null, reason);
        Assert.True(isThere, reason);
    }

    private static string Find(string pattern)
    {
        // Without the variable, whatever lies there may be from older sources.
        string? folder = Environment.GetEnvironmentVariable("HEADGATEWAY_ARTIFACTS");
        Require(folder is not null, "needs the release that tests/run builds");
        return Directory.GetFiles(folder!, pattern).Single();
    }
}
