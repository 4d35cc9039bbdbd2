namespace Plume.Compact;

/// <summary>The four sides together. Each band sees to the wall nodes in its own rows.</summary>
internal sealed class GridWalls
{
    private readonly GridWall[] sides;
    private readonly Bands bands;
    private readonly int nx, ny;

    /// <param name="walls">The case's left, right, bottom and top.</param>
    public GridWalls(Grid grid, Bands bands, Side[] walls, Func<Side, int, GridWall> build)
    {
        this.bands = bands;
        nx = grid.X.Cells;
        ny = grid.Y.Cells;
        int turn = 2 * grid.X.Index;
        All = [.. walls.Select((wall, i) => build(wall, i ^ turn))];
        sides = [.. walls.Select((_, side) => All[side ^ turn])];
        int Fixed(int side) => sides[side].IsFixed ? 1 : 0;
        Free = new(Fixed(0), nx - Fixed(1), Fixed(2), ny - Fixed(3));
    }

    /// <summary>In the case's order.</summary>
    public GridWall[] All { get; }

    public FreeNodes Free { get; }

    public bool AnyFixed => All.Any(wall => wall.IsFixed);

    public void Update(double time)
    {
        foreach (GridWall wall in All)
            wall.Update(time);
    }

    /// <summary>Where two fixed temperatures meet, the corner takes their mean.</summary>
    public void Impose(int band, Plane temperature)
    {
        (int start, int end) = bands.Rows(band);
        sides[0].Impose(temperature.Span, start, end);
        sides[1].Impose(temperature.Span, start, end);
        for (int side = 2; side < 4; side++)
        {
            if (!Touches(band, side) || !sides[side].IsFixed)
                continue;
            sides[side].Impose(temperature.Span, 0, nx + 1);
            for (int other = 0, row = (side - 2) * ny; other < 2; other++)
            {
                if (sides[other].IsFixed)
                    temperature[other * nx, row] = (sides[other].Given[row] + sides[side].Given[other * nx]) / 2;
            }
        }
    }

    public void SetGhosts(int band, Plane temperature, Plane vorticity)
    {
        Span<double> t = temperature.Span, w = vorticity.Span;
        for (int side = 2; side < 4; side++)
        {
            if (!Touches(band, side))
                continue;
            int row = (side - 2) * ny;
            sides[0].SetGhosts(t, w, row, row + 1);
            sides[1].SetGhosts(t, w, row, row + 1);
            sides[side].SetGhosts(t, w, 0, nx + 1);
        }
        (int start, int end) = bands.InnerRows(band);
        sides[0].SetGhosts(t, w, start, end);
        sides[1].SetGhosts(t, w, start, end);
    }

    private bool Touches(int band, int side) => band == (side == 2 ? 0 : bands.Count - 1);
}
