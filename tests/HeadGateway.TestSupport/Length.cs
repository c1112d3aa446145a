namespace HeadGateway.TestSupport;

internal static class Length
{
    /// <summary>How much of a long test to run: <c>tests/run --full</c> asks for all of it.</summary>
    public static int Of(int usual, int full) => Environment.GetEnvironmentVariable("HEADGATEWAY_FULL") is null ? usual : full;
}
