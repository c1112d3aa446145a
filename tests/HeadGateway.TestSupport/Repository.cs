using Xunit;

namespace HeadGateway.TestSupport;

/// <summary>Files in the checkout, and the reference material that is kept outside it.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>
    /// A path in the folder of public recordings and device captures, which may not be redistributed. Skips the test
    /// where it is missing, except in CI.
    /// </summary>
    public static string Reference(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("HEADGATEWAY_REFERENCE") ?? Path.Combine(Root, "..", "shared");
        string path = Path.GetFullPath(Path.Combine(folder, relative));
        if (!Path.Exists(path))
        {
            string reason = $"needs {relative} in the folder that HEADGATEWAY_REFERENCE names";
            Assert.SkipWhen(Environment.GetEnvironmentVariable("CI") is null, reason);
            Assert.Fail(reason);
        }

        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HeadGateway.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("the tests must run inside the checkout");
        }

        return folder.FullName;
    }
}
