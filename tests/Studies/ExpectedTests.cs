using Plume.Studies;

namespace Plume.Tests.Studies;

public sealed class ExpectedTests
{
    [Theory]
    [InlineData("1.118", 0, 5e-4)]
    [InlineData("16.180", 0, 5e-4)]
    [InlineData("2222", 0, 0.5)]
    [InlineData("9.61e-4", 0, 5e-7)]
    [InlineData("-200", 0.01, 2.5)]
    public void TheToleranceIsHalfTheLastPrintedDigitPlusTheRelativeOne(string printed, double share, double tolerance)
    {
        Expected expected = Expected.Published("", printed, share);
        foreach (int side in (int[])[-1, 1])
        {
            Assert.True(expected.Admits(expected.Value + side * 0.99 * tolerance));
            Assert.False(expected.Admits(expected.Value + side * 1.01 * tolerance));
        }
    }

    [Fact]
    public void ABoundAdmitsOneSideAndNothingUndefined()
    {
        double[] values = [double.NegativeInfinity, -1, 0, 1.9, 2, 3, double.PositiveInfinity, double.NaN];
        Assert.Equal([-1], values.Where(Expected.Negative("").Admits));
        Assert.Equal([2, 3], values.Where(Expected.AtLeast("", 2).Admits));
    }
}
