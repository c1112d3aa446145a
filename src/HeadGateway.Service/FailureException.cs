namespace HeadGateway.Service;

/// <summary>Something outside the program stands in its way. The message is shown as it is, without a stack trace.</summary>
internal sealed class FailureException(string message, Exception? cause = null) : Exception(message, cause);
