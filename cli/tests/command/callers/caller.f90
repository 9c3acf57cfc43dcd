! Calls the generated modules as a Fortran user does. The references are closed forms.
program caller
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use lorentz_mod
  use hyperbola_mod
  use peak_mod
  implicit none
  real(8), parameter :: x(5) = [1d0, 2d0, 3d0, 4d0, 5d0]
  real(8) :: out(3), value(2), error(2), gradient(5), jacobian(3, 3)
  integer :: status(2)

  if (command_argument_count() > 0) call lorentz_batch(x, x, out)

  call expect("elemental", lorentz(0d0, x), atan(x))
  call expect("parameters", peak(2d0, 3d0, 5d0, 2d0, x), 5 / x * atan(1 / x))
  call expect("pv", hyperbola_pv(0d0, x(3:)), log(x(3:) - 1))
  call lorentz_batch(-x(1:5:2), x(3:1:-1), out)
  call expect("batch", out, atan(x(3:1:-1)) + atan(x(1:5:2)))
  call peak_bins(x(:4), 5d0, 2d0, 1d0, out)
  call expect("bins", out, 5 * (atan(x(2:4) - 2) - atan(x(:3) - 2)))
  call peak_batch_each(x(:3), x(3:), x(1:5:2), x(:3), x(3:1:-1), out)
  call expect("batch each", out, x(1:5:2) / x(3:1:-1) * atan(2 / x(3:1:-1)))
  call expect("inverse", lorentz_inverse(0d0, atan(x)), x)
  call lorentz_inverse_batch(-x(:3), 2 * atan(x(:3)), out)
  call expect("inverse batch", out, x(:3))
  if (.not. ieee_is_nan(lorentz_inverse(0d0, 2d0))) error stop "out of reach"

  call peak_gradient(2d0, 3d0, 4d0, 2d0, 1d0, value(1), gradient, status(1))
  call expect("gradient", gradient, [-4d0, 2d0, atan(1d0), 2d0, -2 - 4 * atan(1d0)])
  call peak_bins_gradient(x(:4), 4d0, 2d0, 1d0, out, jacobian, status(2))
  call expect("jacobian", jacobian(:, 2), gradient(3:))
  if (any(status /= 0)) error stop "status of a gradient"

  call hyperbola_checked([2d0, 0d0], 3d0, value, error, status)
  if (any(status /= [0, 3]) .or. .not. abs(value(1) - log(2d0)) <= error(1)) error stop "checked"

contains

  subroutine expect(what, found, truth)
    character(*), intent(in) :: what
    real(8), intent(in) :: found(:), truth(:)
    if (.not. all(abs(found - truth) <= 1d-13 * abs(truth))) error stop what
  end subroutine expect

end program caller
