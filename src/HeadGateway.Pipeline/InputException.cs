namespace HeadGateway.Pipeline;

/// <summary>A mistake in what the user gave. The message is shown as it is, without a stack trace.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The name of a file that is beyond repair, as opposed to one that a newer version could read.</summary>
    public string? DamagedFile { get; init; }
}
