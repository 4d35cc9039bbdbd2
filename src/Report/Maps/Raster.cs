using System.Numerics;

namespace Plume.Report;

/// <summary>A field at the middles of a grid's squares, row by row from the top. It is NaN outside the mesh.</summary>
/// <param name="Pitch">The size of a square, in the figure's pixels.</param>
internal readonly record struct Raster(float[] Values, int Columns, Vector2 Pitch)
{
    public int Rows => Values.Length / Columns;

    /// <summary>The place in the figure of a value, or of a point between values.</summary>
    public Vector2 Pixel(float column, float row) => new Vector2(column + 0.5f, row + 0.5f) * Pitch;

    /// <summary>Interpolates between the four nearest values.</summary>
    public float At(Vector2 pixel)
    {
        Vector2 place = pixel / Pitch - new Vector2(0.5f);
        if (!(place.X >= 0 && place.Y >= 0 && place.X < Columns - 1 && place.Y < Rows - 1))
            return float.NaN;
        int column = (int)place.X, row = (int)place.Y;
        int top = row * Columns + column, bottom = top + Columns;
        float fraction = place.X - column;
        return float.Lerp(
            float.Lerp(Values[top], Values[top + 1], fraction),
            float.Lerp(Values[bottom], Values[bottom + 1], fraction), place.Y - row);
    }
}
