using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Tests.Recordings;

/// <summary>Each row's value is its number, so that it shows which rows came through and at what time.</summary>
public sealed class TimeRepairTests
{
    private const int Rows = 2000;

    [Theory]
    [InlineData(0, "1e9")]
    [InlineData(3, "0")]
    [InlineData(900, "0")]
    [InlineData(900, "5000")]
    [InlineData(900, "1e300")]
    [InlineData(900, "")]
    [InlineData(Rows - 1, "9e10")]
    public void One_wild_time_loses_only_its_row(int wildRow, string stamp)
    {
        Reading read = Timed(row => row == wildRow ? stamp : $"{row / 100.0}");

        Assert.Equal(Rows - 1, read.Samples.Length);
        Assert.All(read.Samples, sample => Assert.Equal(sample.EmgUv / 100.0, sample.TimeS, 1e-9));
        Assert.True(double.IsNaN(read.All[wildRow].Sample.TimeS));
        Assert.Contains($"line {wildRow + 2}:", Assert.Single(read.Warnings));
    }

    [Theory]
    [InlineData(-9, Rows, 1)]
    [InlineData(-0.5, Rows, 1)]
    [InlineData(1.7e9, Rows, 1)]
    [InlineData(-5, 910, 2)]
    [InlineData(1e10, 910, 2)]
    public void A_clock_that_restarts_or_is_set_is_a_gap_that_loses_nothing(double jumpS, int untilRow, int gaps)
    {
        Reading read = Timed(row => $"{(row / 100.0) + (row >= 900 && row < untilRow ? jumpS : 0)}");

        Assert.Equal((Rows, gaps), (read.Samples.Length, read.GapMarks));
        Assert.All(read.Samples, sample => Assert.Equal(sample.EmgUv / 100.0, sample.TimeS, 1e-4));
        Assert.Contains("line 902: time runs backwards", Assert.Single(read.Warnings));
    }

    [Fact]
    public void Absurd_times_never_come_out()
    {
        Reading read = Timed(row => row < 900 ? $"{row / 100.0}" : $"{row}e11");

        Assert.DoesNotContain(read.All, one => one.Sample.TimeS > 9);
        Assert.Equal(900, read.Samples.Length);
    }

    [Fact]
    public void A_pause_keeps_its_length() =>
        Assert.Equal(3600 + 19.99, Timed(row => $"{(row / 100.0) + (row >= 100 ? 3600 : 0)}").Samples[^1].TimeS, 1e-6);

    [Theory]
    [InlineData(4, 0.02, 0)]
    [InlineData(25, 0.1, 0.00002)]
    [InlineData(100, 0, 0)]
    [InlineData(1, 0.02, 0)]
    public void Batched_or_jittery_stamps_are_spread_evenly_and_a_real_pause_stays(int batch, double jitterS, double withinBatchS)
    {
        var random = new Random(1);
        double[] lateS = [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble() * jitterS)];
        Reading read = Timed(row =>
            $"{(row / batch * batch / 100.0) + lateS[row / batch] + (row % batch * withinBatchS) + (row >= 1500 ? 10 : 0)}");

        Sample[] samples = read.Samples;
        Assert.Equal((Rows, 0), (samples.Length, read.Warnings.Count));
        Assert.Equal(100, read.RateHz, 1.0);
        Assert.All(
            Enumerable.Range(1, Rows - 1),
            row => Assert.Equal(row == 1500 ? 10 : 0.01, samples[row].TimeS - samples[row - 1].TimeS, row == 1500 ? 0.6 : 0.003));
    }

    [Theory]
    [InlineData("1.00,\n1.01,0.500\n", 101, "line 102: a cell is empty")]
    [InlineData("1.00,#N/A\n1.01,0.500\n", 101, "line 102: a cell is empty")]
    [InlineData("1.0", 100, "line 102: the last line is cut off")]
    [InlineData("1.00,0.5", 100, "line 102: the last line is cut off")]
    [InlineData("1.00,1.000e", 100, "line 102: the last line is cut off")]
    public void An_empty_cell_or_a_cut_off_line_is_a_gap_with_a_warning(string ending, int samples, string warning)
    {
        Reading read = Reading.OfText(
            "time_s,emg_uv\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"{row / 100.0},0.500\n")) + ending);

        Assert.Equal((samples, 1), (read.Samples.Length, read.GapMarks));
        Assert.Contains(warning, Assert.Single(read.Warnings));
    }

    [Fact]
    public void A_wrapping_sample_number_shows_what_was_lost()
    {
        Reading read = Reading.Of(
            ["% Sample Rate = 250 Hz", "Sample Index,emg_uv",
                .. Enumerable.Range(0, Rows).Where(row => row is < 500 or > 540).Select(row => $"{row % 256},{row}")]);

        Assert.Equal(Rows - 41, read.Samples.Length);
        Assert.All(read.Samples, sample => Assert.Equal(sample.EmgUv / 250.0, sample.TimeS, 1e-9));
    }

    private static Reading Timed(Func<int, string> stamp) =>
        Reading.Of(["time_s,emg_uv", .. Enumerable.Range(0, Rows).Select(row => $"{stamp(row)},{row}")]);
}
