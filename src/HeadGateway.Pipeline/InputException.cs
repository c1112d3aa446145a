namespace HeadGateway.Pipeline;

/// <summary>A mistake in what the user gave. The message is shown as it is, without a stack trace.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
