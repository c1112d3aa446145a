namespace HeadGateway.Pipeline.Analyses;

internal static partial class AnalysisCatalog
{
    static partial void AddBalance() => Plans["balance"] = settings => new Balance.BalancePlan(settings);
}
