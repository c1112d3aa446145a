using HeadGateway.Pipeline;
using HeadGateway.Pipeline.Configuration;
using HeadGateway.Pipeline.Samples;

namespace HeadGateway.Drivers.Supervision;

/// <summary>Keeps one sensor running for ever, whatever its driver does, and tells each reason for its absence once.</summary>
internal sealed class SensorSupervisor(Sensor sensor, Settings settings)
{
    private const double FirstRetryS = 0.5;

    /// <summary>How long a driver has to stop its device and close its link.</summary>
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(3);

    private readonly double _longestRetryS = settings.Seconds("longest_retry", 3, 0.1, 3600);
    private readonly StallWatch _stalls = new(sensor, settings);
    private readonly SensorAlerts _alerts = new(settings);

    public Sensor Sensor => sensor;

    /// <summary>Returns when cancelled, or when the sensor has come to its end.</summary>
    public async Task RunAsync(SensorOutput output, CancellationToken stop)
    {
        if (!sensor.IsLive)
        {
            // It may wait for the analyses as long as it likes, and is not tried again: its times would start over.
            if (await RunDriverAsync(output, stop) is { } end)
            {
                output.Notify(end with { Kind = NoticeKind.Ended });
            }

            return;
        }

        using var running = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task alerting = _alerts.RunAsync(output, running.Token);
        await RetryAsync(output, stop);
        await running.CancelAsync();
        await alerting;
    }

    private async Task RetryAsync(SensorOutput output, CancellationToken stop)
    {
        double retryS = FirstRetryS;
        HashSet<string> told = [];
        while (!stop.IsCancellationRequested)
        {
            long samplesBefore = output.Samples;
            (Task connection, SensorNotice? notice) = await ConnectOnceAsync(output, stop);
            long samplesAfter = output.Samples;
            if (samplesAfter > samplesBefore)
            {
                retryS = FirstRetryS;
                told.Clear();
            }

            if (notice is not null && told.Add(notice.Reason))
            {
                output.Notify(notice);
            }

            if (notice?.Kind == NoticeKind.Ended)
            {
                return;
            }

            // A driver that is stuck in the kernel still owns its device and the output, so no second one may start.
            await connection.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (output.Samples > samplesAfter)
            {
                told.Clear();
            }

            retryS = Math.Min(retryS, _longestRetryS);
            await Beat.NextAsync(retryS, stop);
            retryS *= 2;
        }
    }

    private async Task<(Task Connection, SensorNotice? Notice)> ConnectOnceAsync(SensorOutput output, CancellationToken stop)
    {
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(stop);
        CancellationToken cancel = attempt.Token;
        Task<SensorNotice?> stall = _stalls.WaitAsync(output, cancel);
        Task<SensorNotice?> connection = Task.Run(() => RunDriverAsync(output, cancel), CancellationToken.None);
        SensorNotice? notice = await await Task.WhenAny(connection, stall);
        await attempt.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Task closed = connection.WaitAsync(ClosingTime, CancellationToken.None);
        await closed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return (connection, notice);
    }

    private async Task<SensorNotice?> RunDriverAsync(SensorOutput output, CancellationToken cancel)
    {
        try
        {
            await sensor.RunAsync(output, cancel);
            return new SensorNotice(NoticeKind.Ended, "ended", "there are no more samples");
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            return null;
        }
        catch (SensorException error)
        {
            return new SensorNotice(NoticeKind.Offline, error.Reason, error.Message);
        }
        catch (InputException error) when (!sensor.IsLive)
        {
            return new SensorNotice(NoticeKind.Ended, "bad_recording", error.Message);
        }
        catch (Exception error)
        {
            return new SensorNotice(
                NoticeKind.Offline, "driver_fault", $"the driver failed: {error.GetType().Name}: {error.Message}");
        }
        finally
        {
            output.Flush();
        }
    }
}
