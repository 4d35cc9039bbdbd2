using Plume.Cli;

namespace Plume.Tests.Cli;

public sealed class HeapPagesTests
{
    private const string Before = "00400000-00404000 r-xp 00000000 fe:00 33 /usr/bin/plume\n";
    private const string Young = "7f0000000000-7f0000010000 rw-p 00000000 00:00 0\n";
    private const string Reserve = "7f0000020000-7f1000000000 ---p 00000000 00:00 0\n";

    [Theory]
    [InlineData("7f0000010000-7f0000020000 ---p 00000000 00:00 0\n" + Reserve, 0x1f000 + (512 << 20))]
    [InlineData(Reserve, 0)]
    [InlineData("7f0000010000-7f0000020000 rw-p 00000000 fe:00 34 /usr/lib/libc.so.6\n" + Reserve, 0)]
    [InlineData("7f0000010000-7f0000020000 r-xp 00000000 00:00 0\n" + Reserve, 0)]
    [InlineData("7f0000010000-7f0010000000 ---p 00000000 00:00 0\n", 0)]
    public void OnlyTheHeapsOwnReserveIsTouched(string after, long bytes) =>
        Assert.Equal(bytes, HeapPages.Extent(new StringReader(Before + Young + after), 0x7f0000001000));
}
