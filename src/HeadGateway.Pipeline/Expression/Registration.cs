namespace HeadGateway.Pipeline.Analyses;

internal static partial class AnalysisCatalog
{
    static partial void AddExpression() => Plans["expression"] = settings => new Expression.ExpressionPlan(settings);
}
